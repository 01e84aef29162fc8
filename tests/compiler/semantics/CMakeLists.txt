bumpless_tests(DEPENDS driver)
