# bumpless_fuzzer(NAME DEPENDS ... [SEEDS GLOB...]) builds NAME_fuzz.cpp. It starts from the files in inputs/NAME/, where
# its findings are kept too, and from the SEEDS, which are relative to the checkout. Without libFuzzer it is a test that
# replays them all.
function(bumpless_fuzzer name)
    cmake_parse_arguments(ARG "" "" "DEPENDS;SEEDS" ${ARGN})
    list(TRANSFORM ARG_SEEDS PREPEND ${PROJECT_SOURCE_DIR}/)
    file(GLOB_RECURSE seeds ${ARG_SEEDS} inputs/${name}/*)
    add_executable(${name}_fuzz ${name}_fuzz.cpp)
    set_target_properties(${name}_fuzz PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
    target_link_libraries(${name}_fuzz PRIVATE fuzz_driver ${ARG_DEPENDS})
    if(BUMPLESS_FUZZ)
        target_link_options(${name}_fuzz PRIVATE -fsanitize=fuzzer)
        file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/corpus/${name})
        file(COPY ${seeds} DESTINATION ${PROJECT_BINARY_DIR}/corpus/${name})
    else()
        list(FILTER seeds EXCLUDE REGEX "/inputs/${name}/")
        add_test(NAME ${name}_fuzz COMMAND ${name}_fuzz ${CMAKE_CURRENT_SOURCE_DIR}/inputs/${name} ${seeds})
        set_tests_properties(${name}_fuzz PROPERTIES TIMEOUT 120)
        bumpless_label_test(${name}_fuzz quick)
    endif()
endfunction()

add_library(fuzz_driver OBJECT entry.cpp)
if(NOT BUMPLESS_FUZZ)
    target_sources(fuzz_driver PRIVATE replay.cpp)
endif()
target_include_directories(fuzz_driver PUBLIC ${PROJECT_SOURCE_DIR})

bumpless_fuzzer(archive_block DEPENDS PkgConfig::Zstd)
target_sources(archive_block_fuzz PRIVATE ${PROJECT_SOURCE_DIR}/monitor/historian/archive/block_codec.cpp)

bumpless_fuzzer(plcopen DEPENDS compiler_backend compiler_project compiler_tooling SEEDS resources/examples/*.xml tests/compiler/*.xml)

bumpless_fuzzer(st DEPENDS compiler_backend compiler_project SEEDS resources/examples/*.st tests/compiler/*.st)

bumpless_fuzzer(package DEPENDS runtime_linux_boot)

# The image is tests/system/accounts/plant.st, built once: the inputs name it by its identity.
bumpless_fuzzer(protocol DEPENDS runtime_linux_controller)
target_compile_definitions(protocol_fuzz PRIVATE BUMPLESS_FUZZ_IMAGE="${CMAKE_CURRENT_SOURCE_DIR}/protocol.image")

bumpless_fuzzer(image DEPENDS tests_support_engines SEEDS tests/runtime/core/*.image)
