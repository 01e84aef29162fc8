bumpless_library(messages DEPENDS Qt6::Core)
