bumpless_library(access DEPENDS protocol unit_folder PRIVATE OpenSSL::Crypto nlohmann_json::nlohmann_json)
