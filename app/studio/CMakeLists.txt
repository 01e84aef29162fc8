bumpless_library(studio QT DEPENDS fbd_editor st_editor variable_table monitor_views operator_views build codegen PRIVATE manual exchange station station_access examples io_editor rehearsal upgrade_wizard)
bumpless_program(bumpless-studio SOURCES main.cpp DEPENDS studio)
add_dependencies(bumpless-studio bumpless-boot bumpless-runtime)
