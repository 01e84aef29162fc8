bumpless_tests(DEPENDS studio station manual counter_rig unit_folder station_access station_fixture PROGRAMS bumpless bumpless-boot bumpless-runtime bumpless-plant firmware guest-image)
# Emulated guests need the processors to keep up their heartbeats.
set_tests_properties(targets_test PROPERTIES RUN_SERIAL ON)
