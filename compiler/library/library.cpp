#include "compiler/library/library.h"

namespace bumpless {

std::span<const LibrarySource> librarySources() {
    static constexpr LibrarySource kSources[] = {
#include "library_sources.inc"
    };
    return kSources;
}

}  // namespace bumpless
