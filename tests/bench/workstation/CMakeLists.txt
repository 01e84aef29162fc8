bumpless_benchmarks(DEPENDS app_studio tests_support_samples tests_support_stations Qt6::Test PROGRAMS bumpless bumpless-boot bumpless-runtime)
