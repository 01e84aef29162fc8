bumpless_library(optimiser PORTABLE DEPENDS vm)
