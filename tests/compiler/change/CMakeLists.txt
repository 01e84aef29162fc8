bumpless_tests(DEPENDS change counter_rig)
