bumpless_library(WIDGETS DEPENDS Qt6::Widgets PRIVATE Qt6::Svg)
