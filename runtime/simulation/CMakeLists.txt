bumpless_library(DEPENDS runtime_core PRIVATE Threads::Threads)
