bumpless_tests(DEPENDS tests_support_stations PROGRAMS bumpless firmware)
bumpless_busy_tests(mcu_test)
set_tests_properties(mcu_test PROPERTIES COST 200)
