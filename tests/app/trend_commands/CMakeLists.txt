bumpless_tests(DEPENDS station_fixture alarms PROGRAMS bumpless bumpless-boot bumpless-runtime)
