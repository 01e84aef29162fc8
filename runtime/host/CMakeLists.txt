bumpless_library(host DEPENDS scan protocol redundancy field_io unit_folder Threads::Threads PRIVATE boot_api Asio::Asio)
bumpless_program(bumpless-runtime SOURCES main.cpp DEPENDS host)
