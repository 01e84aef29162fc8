bumpless_library(change DEPENDS protocol symbols vm PRIVATE syntax)
