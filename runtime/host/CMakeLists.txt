bumpless_library(host DEPENDS host_common scan field_io PRIVATE boot_api Asio::Asio)
bumpless_program(bumpless-runtime SOURCES main.cpp DEPENDS host)
