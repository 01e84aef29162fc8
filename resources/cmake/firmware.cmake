# The target `firmware` builds every board's, and nothing if the Arm toolchain is not installed.
include_guard(GLOBAL)
add_custom_target(firmware ALL)

# The glob makes the build configure itself again once the toolchain has been installed.
file(GLOB _ CONFIGURE_DEPENDS /usr/bin/arm-none-eabi-g++)
find_program(BUMPLESS_ARM_CXX arm-none-eabi-g++)

# bumpless_firmware(BOARD FLAGS ...) builds share/bumpless/firmware/BOARD.elf from the folder's sources, its firmware.ld
# and the portable runtime. One CMake project has one compiler, so these are plain commands.
function(bumpless_firmware board)
    cmake_parse_arguments(ARG "" "" "FLAGS" ${ARGN})
    if(NOT BUMPLESS_ARM_CXX)
        return()
    endif()
    set(patterns ${CMAKE_CURRENT_SOURCE_DIR}/*.cpp ${PROJECT_SOURCE_DIR}/runtime/core/message.cpp)
    foreach(folder firmware firmware/cortex_m core/bytecode core/protocol core/scan core/state)
        list(APPEND patterns ${PROJECT_SOURCE_DIR}/runtime/${folder}/*.cpp)
    endforeach()
    file(GLOB sources CONFIGURE_DEPENDS ${patterns})

    set(objects "")
    foreach(source IN LISTS sources)
        file(RELATIVE_PATH name ${PROJECT_SOURCE_DIR}/runtime ${source})
        string(MAKE_C_IDENTIFIER ${name} stem)
        set(object ${CMAKE_CURRENT_BINARY_DIR}/${stem}.o)
        # Only the scan needs speed.
        set(level -Os)
        if(name MATCHES "^core/(scan/core|bytecode/machine|bytecode/compute)")
            set(level -O2)
        endif()
        add_custom_command(
            OUTPUT ${object} DEPENDS ${source} DEPFILE ${object}.d COMMENT "Building ${name} for ${board}" VERBATIM
            COMMAND ${CMAKE_CXX_COMPILER_LAUNCHER} ${BUMPLESS_ARM_CXX} ${ARG_FLAGS} ${level} -std=c++20
                    -Wall -Wextra -Wshadow -Werror -Wno-psabi -Wno-restrict -Wno-maybe-uninitialized -ffp-contract=off
                    -fno-exceptions -fno-rtti -ffunction-sections -fdata-sections
                    "-DBUMPLESS_VERSION=\"${PROJECT_VERSION}\"" -I${PROJECT_SOURCE_DIR}
                    -MD -MT ${object} -MF ${object}.d -c ${source} -o ${object})
        list(APPEND objects ${object})
    endforeach()

    # The nano C++ library is built without exceptions. The full C library has the fast memcpy.
    set(folder ${PROJECT_BINARY_DIR}/share/bumpless/firmware)
    set(script ${CMAKE_CURRENT_SOURCE_DIR}/firmware.ld)
    add_custom_command(
        OUTPUT ${folder}/${board}.elf DEPENDS ${objects} ${script} VERBATIM
        COMMAND ${CMAKE_COMMAND} -E make_directory ${folder}
        COMMAND ${BUMPLESS_ARM_CXX} ${ARG_FLAGS} -nostdlib -T ${script} -Wl,--gc-sections,--strip-debug,--entry=0 ${objects}
                -lstdc++_nano -lm -lc -lgcc -o ${folder}/${board}.elf)
    add_custom_target(firmware-${board} DEPENDS ${folder}/${board}.elf)
    add_dependencies(firmware firmware-${board})
endfunction()
