bumpless_tests(DEPENDS studio upgrade_rig upgrade_wizard PROGRAMS bumpless bumpless-boot bumpless-plant bumpless-runtime)
