# Contraction is off so that REAL arithmetic gives the same bits on every kind of target.
add_compile_options(-Wall -Wextra -Wshadow -Werror -ffp-contract=off)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    # GCC 12 reports these falsely inside std::string and std::optional when it optimises.
    add_compile_options(-Wno-restrict -Wno-maybe-uninitialized)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # GCC takes the sources of a unity build for headers.
    add_compile_options(-Wno-subobject-linkage)
    # GCC is quicker if it does not collect its own garbage until it has 1 GiB.
    add_compile_options(--param=ggc-min-heapsize=1048576)
endif()

set(BUMPLESS_SANITIZERS "" CACHE STRING "Value for -fsanitize=, such as address,undefined")
if(BUMPLESS_SANITIZERS)
    add_compile_options(-fsanitize=${BUMPLESS_SANITIZERS} -fno-sanitize-recover=all -fno-omit-frame-pointer)
    add_link_options(-fsanitize=${BUMPLESS_SANITIZERS})
endif()

option(BUMPLESS_FUZZ "Instrument for libFuzzer, which needs Clang" OFF)
if(BUMPLESS_FUZZ)
    # The assertions catch an index that is out of range but still within a container's capacity.
    add_compile_options(-fsanitize=fuzzer-no-link -D_GLIBCXX_ASSERTIONS)
    # Clang reports this inside GCC 12's own std::stable_sort.
    add_compile_options(-Wno-deprecated-declarations)
endif()

find_program(CCACHE ccache)
if(CCACHE)
    # With a base folder, every checkout shares one cache. The sloppiness is what ccache needs for precompiled headers,
    # and with the dependencies from the compiler a miss costs no run of the preprocessor.
    set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_NOHASHDIR=1 CCACHE_DEPEND=1
                                    CCACHE_SLOPPINESS=pch_defines,time_macros ${CCACHE})
endif()

find_program(MOLD mold)
if(MOLD AND NOT BUMPLESS_SANITIZERS)
    add_link_options(-fuse-ld=mold)
endif()
