bumpless_library(symbols DEPENDS symbol_table PRIVATE syntax)
