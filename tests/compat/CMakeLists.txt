bumpless_library(WAITS DEPENDS tests_support_stations)
bumpless_tests(COMPAT DEPENDS tests_compat runtime_engines runtime_simulation
               PROGRAMS bumpless bumpless-plant bumpless-boot bumpless-runtime)
