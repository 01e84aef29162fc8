bumpless_library(vm PORTABLE PRIVATE protocol)
