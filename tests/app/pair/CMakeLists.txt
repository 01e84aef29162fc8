bumpless_tests(DEPENDS boot_api counter_rig unit_folder PROGRAMS bumpless bumpless-boot bumpless-runtime bumpless-plant)
