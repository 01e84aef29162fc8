bumpless_tests(DEPENDS theme)
