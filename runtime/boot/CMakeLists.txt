bumpless_library(boot DEPENDS boot_api host_common PRIVATE access_server OpenSSL::SSL nlohmann_json::nlohmann_json)
bumpless_program(bumpless-boot SOURCES main.cpp DEPENDS boot)
