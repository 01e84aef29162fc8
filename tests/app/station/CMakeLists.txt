bumpless_tests(DEPENDS station_fixture unit_folder PROGRAMS bumpless bumpless-boot bumpless-runtime)
