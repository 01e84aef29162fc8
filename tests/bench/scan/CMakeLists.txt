bumpless_benchmarks(DEPENDS build controller_link host station_fixture symbols PROGRAMS bumpless-boot bumpless-runtime)
