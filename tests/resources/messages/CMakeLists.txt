bumpless_tests(DEPENDS messages assist driver project upgrade_procedure)
