bumpless_tests(DEPENDS counter_rig unit_folder upgrade_procedure PROGRAMS bumpless bumpless-boot bumpless-runtime bumpless-plant)
