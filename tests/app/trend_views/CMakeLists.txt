bumpless_tests(DEPENDS studio trend_samples Qt6::Charts PROGRAMS bumpless-boot bumpless-runtime)
