bumpless_tests(DEPENDS tests_support_stations PROGRAMS bumpless bumpless-boot bumpless-runtime)
