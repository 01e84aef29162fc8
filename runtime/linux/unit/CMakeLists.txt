bumpless_library(WAITS DEPENDS runtime_linux_os PRIVATE OpenSSL::Crypto nlohmann_json::nlohmann_json)
