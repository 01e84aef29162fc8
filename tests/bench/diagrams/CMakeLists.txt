bumpless_benchmarks(DEPENDS app_studio tests_support_samples Qt6::Test)
