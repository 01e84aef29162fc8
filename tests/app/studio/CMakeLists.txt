bumpless_tests(DEPENDS studio station manual counter_rig PROGRAMS bumpless-boot bumpless-runtime bumpless-plant)
