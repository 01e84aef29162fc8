bumpless_library(cli PRIVATE access build exchange controller_link io_binding native project reception_delay simulation station station_access symbols trend_setup upgrade_procedure nlohmann_json::nlohmann_json)
bumpless_program(bumpless SOURCES main.cpp DEPENDS cli CLI11::CLI11)
add_custom_command(TARGET bumpless POST_BUILD COMMAND bumpless manual-page > bumpless.1 COMMAND bumpless completion > bumpless.bash)
