#include "resources/examples/examples.h"

namespace bumpless {

std::span<const ExampleFile> exampleFiles() {
    static constexpr ExampleFile kFiles[] = {
#include "example_files.inc"
    };
    return kFiles;
}

}  // namespace bumpless
