bumpless_library(controller_link DEPENDS protocol PRIVATE unit_folder Asio::Asio)
