bumpless_tests(DEPENDS project)
