bumpless_library(session QT DEPENDS controller_link symbols Qt6::Core messages PRIVATE vm)
