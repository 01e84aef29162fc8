bumpless_library(vm PORTABLE)
