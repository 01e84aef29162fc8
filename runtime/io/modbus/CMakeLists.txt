bumpless_library(modbus_tcp DEPENDS io_plan Threads::Threads PRIVATE PkgConfig::Modbus)
