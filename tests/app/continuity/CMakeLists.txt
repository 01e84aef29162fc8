bumpless_tests(DEPENDS counter_rig host PROGRAMS bumpless bumpless-boot bumpless-runtime bumpless-plant)
