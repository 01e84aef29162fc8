bumpless_library(host DEPENDS scan protocol unit_folder Threads::Threads PRIVATE Asio::Asio)
bumpless_program(bumpless-runtime SOURCES main.cpp DEPENDS host)
