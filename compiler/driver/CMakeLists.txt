bumpless_library(driver DEPENDS semantics syntax PRIVATE library plcopen)
