bumpless_tests(DEPENDS tests_support_stations PROGRAMS bumpless bumpless-plant bumpless-boot bumpless-runtime)
