#pragma once

#include <cstddef>

namespace bumpless::cli {

/// Asks that the next `size` bytes of the heap come in huge pages. Faults on small ones are a third of a large build.
void preferHugePages(std::size_t size);

}  // namespace bumpless::cli
