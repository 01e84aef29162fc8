bumpless_tests(DEPENDS station_fixture counter_rig alarms PROGRAMS bumpless bumpless-boot bumpless-runtime)
