bumpless_tests(DEPENDS compiler_project compiler_tooling resources_translations tests_support_stations upgrade_procedure
               PROGRAMS bumpless bumpless-boot bumpless-runtime)
