bumpless_library(build DEPENDS driver vm PRIVATE change codegen io_binding symbols nlohmann_json::nlohmann_json)
