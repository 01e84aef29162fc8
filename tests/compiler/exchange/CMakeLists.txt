bumpless_tests(DEPENDS driver project PROGRAMS bumpless)
