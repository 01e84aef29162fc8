bumpless_library(station PRIVATE boot boot_api controller_link guest unit_folder)
