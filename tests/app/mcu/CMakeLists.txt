bumpless_tests(DEPENDS counter_rig scan unit_folder PROGRAMS bumpless firmware)
