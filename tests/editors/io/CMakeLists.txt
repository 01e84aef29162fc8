bumpless_tests(DEPENDS studio io_editor plant_fixture station_fixture PROGRAMS bumpless bumpless-boot bumpless-plant bumpless-runtime)
