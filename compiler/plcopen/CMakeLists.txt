bumpless_library(plcopen DEPENDS diagrams xml)
