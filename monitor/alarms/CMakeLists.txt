bumpless_library(alarms DEPENDS trends)
