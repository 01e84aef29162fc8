bumpless_library(DEPENDS monitor_client Threads::Threads PRIVATE PkgConfig::Zstd SQLite::SQLite3 nlohmann_json::nlohmann_json)
