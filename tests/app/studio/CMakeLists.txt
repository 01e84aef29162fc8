bumpless_tests(ONLY assistance_test large_project_test DEPENDS app_studio tests_support_samples)
bumpless_tests(DEPENDS app_studio tests_support_samples tests_support_stations PROGRAMS bumpless bumpless-plant bumpless-boot bumpless-runtime firmware guest-image)
# Emulated guests need the processors to keep up their heartbeats.
set_tests_properties(targets_test PROPERTIES RUN_SERIAL ON)
