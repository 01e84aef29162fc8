bumpless_library(plant DEPENDS modbus_tcp)
bumpless_program(bumpless-plant SOURCES main.cpp DEPENDS plant CLI11::CLI11)
