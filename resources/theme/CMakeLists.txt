bumpless_library(QT DEPENDS Qt6::Widgets PRIVATE Qt6::Svg)
