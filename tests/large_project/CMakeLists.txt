bumpless_library(large_project DEPENDS syntax)
