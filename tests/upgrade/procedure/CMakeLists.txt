bumpless_tests(DEPENDS tests_support_stations PROGRAMS bumpless bumpless-plant bumpless-boot bumpless-runtime)
# The longest test starts first.
set_tests_properties(upgrade_faults_test PROPERTIES COST 300)
