bumpless_library(scan_samples DEPENDS vm)
bumpless_tests(DEPENDS scan scan_samples)
