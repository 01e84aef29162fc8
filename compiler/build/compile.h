#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "compiler/driver/analyse.h"
#include "runtime/vm/image.h"

namespace bumpless::build {

struct Application {
    std::vector<std::uint8_t> file;  ///< What is saved or downloaded.
    vm::Image image;                 ///< That file, loaded and verified.
    std::string listing;             ///< If it was asked for.
};

/// From an analysis without errors. The same sources give the same identity, wherever their folder lies:
/// the image names them relative to the folder that holds them all.
/// Throws std::runtime_error or std::length_error if there is no PROGRAM, or it does not fit.
Application compile(const Analysis& analysis, bool withListing = false);

}  // namespace bumpless::build
