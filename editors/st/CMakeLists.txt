bumpless_library(st_editor QT DEPENDS document theme QScintilla::QScintilla PRIVATE assist)
