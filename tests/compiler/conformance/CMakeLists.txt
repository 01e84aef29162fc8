bumpless_tests(DEPENDS project PROGRAMS bumpless)
