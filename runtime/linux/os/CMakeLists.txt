bumpless_library(DEPENDS runtime_core Threads::Threads PRIVATE spdlog::spdlog)
