bumpless_tests(DEPENDS document guest trend_views upgrade_history upgrade_rig unit_folder PROGRAMS bumpless bumpless-boot bumpless-plant bumpless-runtime)
