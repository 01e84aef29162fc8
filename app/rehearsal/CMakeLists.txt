bumpless_library(rehearsal DEPENDS controller_link PRIVATE boot_api build station)
