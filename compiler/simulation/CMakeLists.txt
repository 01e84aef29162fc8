bumpless_library(simulation DEPENDS scan PRIVATE Threads::Threads)
