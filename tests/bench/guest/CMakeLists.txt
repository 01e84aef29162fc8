bumpless_benchmarks(DEPENDS monitor_delay tests_support_stations PROGRAMS bumpless-plant guest-image standard-guest-image)
