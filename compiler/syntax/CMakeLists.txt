bumpless_library(syntax PRIVATE vm)
