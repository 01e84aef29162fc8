bumpless_library(scan PORTABLE DEPENDS vm)
