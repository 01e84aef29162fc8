bumpless_tests(DEPENDS host scan_samples)
