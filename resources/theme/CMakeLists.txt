bumpless_library(theme QT DEPENDS Qt6::Widgets PRIVATE Qt6::Svg)
