bumpless_tests(DEPENDS studio station PROGRAMS bumpless-boot bumpless-runtime)
