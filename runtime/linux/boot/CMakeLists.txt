bumpless_library(WAITS DEPENDS runtime_linux_partner PRIVATE runtime_linux_accounts OpenSSL::SSL nlohmann_json::nlohmann_json)
bumpless_program(bumpless-boot)
