bumpless_library(host DEPENDS access host_common scan state native field_io PRIVATE boot_api symbol_table)
bumpless_program(bumpless-runtime SOURCES main.cpp DEPENDS host access_server)
