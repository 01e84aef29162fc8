bumpless_library(simulation DEPENDS scan)
