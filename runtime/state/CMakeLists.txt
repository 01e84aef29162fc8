bumpless_library(state PORTABLE DEPENDS scan protocol)
