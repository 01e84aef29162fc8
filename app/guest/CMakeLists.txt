bumpless_library(guest DEPENDS unit_folder PRIVATE boot_api vm nlohmann_json::nlohmann_json)
