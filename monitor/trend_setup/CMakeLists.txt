bumpless_library(trend_setup DEPENDS alarms PRIVATE nlohmann_json::nlohmann_json)
