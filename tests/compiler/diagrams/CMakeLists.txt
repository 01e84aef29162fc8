bumpless_tests(DEPENDS drawing project PROGRAMS bumpless)
