bumpless_program(bumpless-boot SOURCES main.cpp DEPENDS unit_folder)
