bumpless_benchmarks(DEPENDS counter_rig station_fixture PROGRAMS bumpless bumpless-boot bumpless-plant bumpless-runtime)
