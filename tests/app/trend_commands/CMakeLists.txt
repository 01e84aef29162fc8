bumpless_tests(DEPENDS station_fixture counter_rig trend_samples alarms PROGRAMS bumpless bumpless-boot bumpless-runtime)
