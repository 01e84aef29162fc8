#pragma once

#include <span>
#include <string_view>

namespace bumpless {

struct LibrarySource {
    std::string_view name;  ///< such as "timers.st"
    std::string_view text;
};

/// The standard function blocks, in ST. They read the scan's time with TIME().
std::span<const LibrarySource> librarySources();

}  // namespace bumpless
