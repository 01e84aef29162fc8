bumpless_tests(DEPENDS app_studio tests_support_samples Qt6::Charts PROGRAMS bumpless-boot bumpless-runtime)
