bumpless_library(DEPENDS monitor_client runtime_linux_os PRIVATE PkgConfig::Zstd SQLite::SQLite3 nlohmann_json::nlohmann_json)
