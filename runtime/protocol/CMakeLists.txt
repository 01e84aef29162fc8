bumpless_library(protocol PORTABLE)
