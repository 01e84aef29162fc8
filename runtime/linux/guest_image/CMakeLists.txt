# The images of virtualized controllers, from what fetch-packages has unpacked into the user's cache.
# Without that, the targets do nothing.
set(cache $ENV{HOME}/.cache)
if(NOT "$ENV{XDG_CACHE_HOME}" STREQUAL "")
    set(cache $ENV{XDG_CACHE_HOME})
endif()

# add_guest_image(TARGET KERNEL_PACKAGE FOLDER [ALL])
function(add_guest_image target kernel output)
    set(parts ${cache}/bumpless-guest/${kernel})
    file(GLOB recipe CONFIGURE_DEPENDS ${parts}/recipe)
    if(NOT recipe)
        add_custom_target(${target})
        return()
    endif()
    add_custom_command(OUTPUT ${output}/initramfs
        COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/make-image ${parts} ${output}
                $<TARGET_FILE:bumpless-boot> $<TARGET_FILE:bumpless-runtime>
        DEPENDS make-image init ${recipe} bumpless-boot bumpless-runtime VERBATIM)
    add_custom_target(${target} ${ARGN} DEPENDS ${output}/initramfs)
endfunction()

add_guest_image(guest-image linux-image-rt-amd64 ${PROJECT_BINARY_DIR}/share/bumpless/guest ALL)
# What the benchmark compares it with.
add_guest_image(standard-guest-image linux-image-amd64 ${PROJECT_BINARY_DIR}/tests/standard-guest)
