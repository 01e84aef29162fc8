bumpless_library(DEPENDS compiler_graphical PRIVATE EXPAT::EXPAT)
