bumpless_library(diagrams DEPENDS syntax)
