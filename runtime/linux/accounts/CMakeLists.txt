bumpless_library(WAITS DEPENDS runtime_linux_unit PRIVATE Asio::Asio OpenSSL::Crypto nlohmann_json::nlohmann_json)
