bumpless_library(WAITS PRIVATE app_local_station compiler_project compiler_tooling monitor_delay runtime_engines
                               runtime_linux_accounts runtime_simulation upgrade_procedure nlohmann_json::nlohmann_json)
bumpless_program(bumpless DEPENDS CLI11::CLI11)
add_custom_command(TARGET bumpless POST_BUILD COMMAND bumpless manual-page > bumpless.1 COMMAND bumpless completion > bumpless.bash)
