bumpless_tests(DEPENDS build engine_rig)
