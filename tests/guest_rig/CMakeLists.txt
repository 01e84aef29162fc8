bumpless_library(guest_rig DEPENDS counter_rig guest)
