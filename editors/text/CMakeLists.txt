bumpless_library(QT DEPENDS editors_document resources_theme QScintilla::QScintilla)
