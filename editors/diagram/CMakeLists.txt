bumpless_library(QT DEPENDS editors_document resources_theme PRIVATE editors_variables Qt6::Svg)
