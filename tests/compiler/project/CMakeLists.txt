bumpless_library(WAITS DEPENDS compiler_project Qt6::Core)
bumpless_tests(DEPENDS compiler_tooling tests_compiler_project)
