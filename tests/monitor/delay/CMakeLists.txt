bumpless_tests(DEPENDS counter_rig reception_delay plant PROGRAMS bumpless bumpless-boot bumpless-runtime bumpless-plant)
