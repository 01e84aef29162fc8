bumpless_tests(PROGRAMS bumpless bumpless-plant bumpless-boot bumpless-runtime bumpless-studio)
