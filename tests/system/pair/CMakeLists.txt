bumpless_tests(DEPENDS tests_support_stations runtime_linux_controller PROGRAMS bumpless bumpless-plant bumpless-boot bumpless-runtime)
# Its endless loops hold a core at real-time priority.
bumpless_busy_tests(continuity_test)
