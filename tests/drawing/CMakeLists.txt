bumpless_library(drawing DEPENDS assist plcopen)
