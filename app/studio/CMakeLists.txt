bumpless_library(studio QT DEPENDS st_editor variable_table monitor_views build codegen PRIVATE station examples)
bumpless_program(bumpless-studio SOURCES main.cpp DEPENDS studio)
add_dependencies(bumpless-studio bumpless-boot bumpless-runtime)
