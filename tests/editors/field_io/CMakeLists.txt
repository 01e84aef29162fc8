bumpless_tests(DEPENDS app_studio tests_support_stations PROGRAMS bumpless bumpless-plant bumpless-boot bumpless-runtime)
