bumpless_tests(DEPENDS station_fixture PROGRAMS bumpless bumpless-boot bumpless-runtime)
