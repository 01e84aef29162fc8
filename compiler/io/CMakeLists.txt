bumpless_library(io_binding DEPENDS io_plan semantics PRIVATE nlohmann_json::nlohmann_json)
