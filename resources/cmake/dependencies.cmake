find_package(Threads REQUIRED)
find_package(OpenSSL 3 REQUIRED)
find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(spdlog REQUIRED)
find_package(EXPAT REQUIRED)
find_package(SQLite3 REQUIRED)
find_package(Qt6 6.4 REQUIRED COMPONENTS Core Gui Widgets Svg Charts Test)
find_package(PkgConfig REQUIRED)
pkg_check_modules(Modbus REQUIRED IMPORTED_TARGET libmodbus)
pkg_check_modules(Zstd REQUIRED IMPORTED_TARGET libzstd)

# QScintilla, Asio and RapidCheck come without CMake packages that we can rely on.
find_path(QSCINTILLA_INCLUDE_DIR Qsci/qsciscintilla.h PATH_SUFFIXES qt6 REQUIRED)
find_library(QSCINTILLA_LIBRARY qscintilla2_qt6 REQUIRED)
add_library(QScintilla::QScintilla INTERFACE IMPORTED)
target_include_directories(QScintilla::QScintilla INTERFACE ${QSCINTILLA_INCLUDE_DIR})
target_link_libraries(QScintilla::QScintilla INTERFACE ${QSCINTILLA_LIBRARY} Qt6::Widgets)

find_path(ASIO_INCLUDE_DIR asio.hpp REQUIRED)
add_library(Asio::Asio INTERFACE IMPORTED)
target_include_directories(Asio::Asio INTERFACE ${ASIO_INCLUDE_DIR})
target_link_libraries(Asio::Asio INTERFACE OpenSSL::SSL Threads::Threads)
# GCC warns that ThreadSanitizer ignores Asio's fences. Asio's mutexes order the same accesses.
target_compile_options(Asio::Asio INTERFACE $<$<CXX_COMPILER_ID:GNU>:-Wno-tsan>)

find_library(RAPIDCHECK_LIBRARY rapidcheck REQUIRED)
add_library(RapidCheck::RapidCheck INTERFACE IMPORTED)
target_link_libraries(RapidCheck::RapidCheck INTERFACE ${RAPIDCHECK_LIBRARY})
