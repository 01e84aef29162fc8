bumpless_library(boot DEPENDS boot_api Threads::Threads PRIVATE OpenSSL::SSL nlohmann_json::nlohmann_json)
bumpless_program(bumpless-boot SOURCES main.cpp DEPENDS boot)
