bumpless_library(DEPENDS compiler_backend PRIVATE runtime_linux_unit Asio::Asio nlohmann_json::nlohmann_json)
