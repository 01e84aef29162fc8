bumpless_library(project DEPENDS syntax PRIVATE nlohmann_json::nlohmann_json)
