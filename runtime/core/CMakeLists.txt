bumpless_library(PORTABLE)
