include(${PROJECT_SOURCE_DIR}/resources/cmake/firmware.cmake)
bumpless_firmware(mps2-an521 FLAGS -mcpu=cortex-m33+nodsp -mfloat-abi=soft)
