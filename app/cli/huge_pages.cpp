#include "app/cli/huge_pages.h"

#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>

namespace bumpless::cli {

void preferHugePages(std::size_t size) {
    constexpr std::size_t kHugePage = 2 << 20, kLargestOnHeap = 32 << 20, kMost = 1 << 30;
    if (size < 4 * kHugePage) return;
    // The heap grows by that much at the next large request, and keeps it. Pages that nothing touches cost nothing.
    mallopt(M_TOP_PAD, int(std::min(size, kMost)));
    mallopt(M_MMAP_THRESHOLD, int(kLargestOnHeap));
    const auto start = (reinterpret_cast<std::uintptr_t>(sbrk(0)) + kHugePage - 1) / kHugePage * kHugePage;
    void* volatile request = std::malloc(kHugePage);
    std::free(request);
    if (const auto end = reinterpret_cast<std::uintptr_t>(sbrk(0)); end > start)
        madvise(reinterpret_cast<void*>(start), end - start, MADV_HUGEPAGE);
}

}  // namespace bumpless::cli
