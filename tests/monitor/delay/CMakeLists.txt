bumpless_tests(DEPENDS monitor_delay tests_support_stations PROGRAMS bumpless bumpless-plant bumpless-boot bumpless-runtime)
