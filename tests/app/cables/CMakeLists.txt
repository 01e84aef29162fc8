bumpless_tests(DEPENDS counter_rig unit_folder PROGRAMS bumpless bumpless-boot bumpless-runtime bumpless-plant)
