bumpless_library(variable_table QT DEPENDS document theme)
