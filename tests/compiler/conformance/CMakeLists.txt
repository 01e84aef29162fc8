bumpless_tests(PROGRAMS bumpless)
