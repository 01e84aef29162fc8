bumpless_library(WIDGETS DEPENDS editors_document resources_theme PRIVATE editors_variables Qt6::Svg)
