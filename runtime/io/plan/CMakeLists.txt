bumpless_library(io_plan PORTABLE PRIVATE protocol)
