bumpless_library(io_editor QT DEPENDS document io_binding theme)
