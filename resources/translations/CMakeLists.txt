bumpless_library(QT DEPENDS runtime_core Qt6::Core)
