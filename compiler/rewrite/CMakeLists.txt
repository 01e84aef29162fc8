bumpless_library(rewrite DEPENDS driver PRIVATE assist plcopen)
