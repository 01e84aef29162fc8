bumpless_library(document QT DEPENDS rewrite driver project Qt6::Gui messages)
