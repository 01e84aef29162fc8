bumpless_library(DEPENDS runtime_drivers)
bumpless_program(bumpless-plant DEPENDS CLI11::CLI11)
