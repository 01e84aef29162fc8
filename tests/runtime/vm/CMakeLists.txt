bumpless_tests(DEPENDS vm)
