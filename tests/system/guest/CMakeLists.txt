bumpless_tests(DEPENDS tests_support_stations PROGRAMS bumpless bumpless-plant guest-image)
# Emulated guests need the processors to keep up their heartbeats.
set_tests_properties(guest_test PROPERTIES RUN_SERIAL ON)
