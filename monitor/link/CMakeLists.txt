bumpless_library(controller_link DEPENDS change protocol PRIVATE unit_folder Asio::Asio nlohmann_json::nlohmann_json)
