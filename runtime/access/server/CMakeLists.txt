bumpless_library(access_server DEPENDS access PRIVATE Asio::Asio)
