bumpless_tests(DEPENDS syntax library)
