bumpless_library(exchange DEPENDS syntax PRIVATE driver plcopen project)
