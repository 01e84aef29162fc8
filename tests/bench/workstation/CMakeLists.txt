bumpless_benchmarks(DEPENDS large_project station_fixture studio Qt6::Test PROGRAMS bumpless bumpless-boot bumpless-runtime)
