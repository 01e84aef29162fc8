bumpless_library(symbols DEPENDS vm protocol PRIVATE syntax)
