#include "runtime/linux/os/memory.h"

#include <link.h>
#include <sys/mman.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <cstring>

namespace bumpless::os {
namespace {

std::atomic<int> lockError = 0;

int touchSegments(dl_phdr_info* library, std::size_t, void*) {
    const auto pageSize = static_cast<std::uintptr_t>(sysconf(_SC_PAGESIZE));
    for (int i = 0; i < library->dlpi_phnum; ++i) {
        const auto& segment = library->dlpi_phdr[i];
        const std::uintptr_t begin = library->dlpi_addr + segment.p_vaddr, page = begin - begin % pageSize;
        if (segment.p_type == PT_LOAD)
            madvise(reinterpret_cast<void*>(page), begin - page + segment.p_memsz, MADV_POPULATE_READ);
    }
    return 0;
}

}  // namespace

void lockMemory() {
    dl_iterate_phdr(touchSegments, nullptr);
    // Not MCL_FUTURE, with which an allocation beyond the limit would fail. On fault, or every stack would be whole.
    lockError = mlockall(MCL_CURRENT | MCL_ONFAULT) == 0 ? 0 : errno;
}

Message memoryLockProblem() {
    const int error = lockError;
    if (error == ENOMEM || error == EPERM)
        return msg("the limit on locked memory is too low; raise it with LimitMEMLOCK or 'ulimit -l'");
    return error == 0 ? Message() : Message::verbatim(std::strerror(error));
}

[[gnu::noinline]] void touchStack() {
    std::array<char, 256 << 10> stack;
    explicit_bzero(stack.data(), stack.size());
}

}  // namespace bumpless::os
