bumpless_library(QT DEPENDS compiler_project compiler_tooling resources_translations Qt6::Gui)
