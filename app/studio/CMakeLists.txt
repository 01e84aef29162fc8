bumpless_library(WIDGETS WHOLE DEPENDS app_local_station editors_comparison editors_diagram editors_field_io editors_printing editors_text
                                 editors_variables monitor_views upgrade_wizard PRIVATE resources_examples)
bumpless_program(bumpless-studio)
add_dependencies(bumpless-studio bumpless-boot bumpless-runtime)

# The program carries its manual, since minimal systems leave /usr/share/doc out.
file(GLOB_RECURSE pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/docs/*.md ${PROJECT_SOURCE_DIR}/docs/*.png)
qt_add_resources(app_studio manual_pages PREFIX /manual BASE ${PROJECT_SOURCE_DIR} FILES ${PROJECT_SOURCE_DIR}/README.md ${pages})
