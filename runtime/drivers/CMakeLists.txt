bumpless_library(DEPENDS runtime_linux_os PRIVATE PkgConfig::Modbus)
