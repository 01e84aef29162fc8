bumpless_tests(PROGRAMS bumpless bumpless-boot bumpless-plant bumpless-runtime bumpless-studio)
