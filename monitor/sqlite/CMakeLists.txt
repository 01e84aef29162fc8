bumpless_library(sqlite_file PRIVATE SQLite::SQLite3)
