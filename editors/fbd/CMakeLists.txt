bumpless_library(fbd_editor QT DEPENDS assist document plcopen theme PRIVATE variable_table Qt6::Svg)
