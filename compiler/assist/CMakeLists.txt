bumpless_library(assist DEPENDS diagrams driver)
