bumpless_library(redundancy PORTABLE DEPENDS protocol scan)
