bumpless_library(unit_folder PRIVATE OpenSSL::Crypto nlohmann_json::nlohmann_json spdlog::spdlog)
