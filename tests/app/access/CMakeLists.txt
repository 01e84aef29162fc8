bumpless_tests(DEPENDS station_fixture station_access access_server boot_api symbols PROGRAMS bumpless bumpless-boot bumpless-runtime)
