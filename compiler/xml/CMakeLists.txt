bumpless_library(xml DEPENDS syntax PRIVATE EXPAT::EXPAT)
