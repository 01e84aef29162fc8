bumpless_library(pair_world DEPENDS redundancy)
bumpless_tests(DEPENDS pair_world scan_samples)
