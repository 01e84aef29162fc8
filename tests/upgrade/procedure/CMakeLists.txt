bumpless_tests(DEPENDS upgrade_rig PROGRAMS bumpless bumpless-boot bumpless-plant bumpless-runtime)
