bumpless_library(reception_delay DEPENDS controller_link PRIVATE plant unit_folder vm nlohmann_json::nlohmann_json)
