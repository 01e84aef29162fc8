bumpless_library(trends DEPENDS controller_link scan sqlite_file symbols Threads::Threads PRIVATE PkgConfig::Zstd)
