bumpless_tests(DEPENDS build simulation symbols)
