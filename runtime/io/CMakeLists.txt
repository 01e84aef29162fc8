bumpless_library(field_io DEPENDS io_plan protocol vm PRIVATE modbus_tcp Threads::Threads)
