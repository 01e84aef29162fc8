bumpless_library(symbol_table PORTABLE DEPENDS vm protocol)
