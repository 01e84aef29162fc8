// The C library's allocator has locks without priority inheritance, so a real-time thread could wait there for an
// ordinary one that gets no processor. These functions replace its entry points for the whole process, libraries
// included, and let in one thread at a time through a lock that has it.

#include <malloc.h>
#include <pthread.h>
#include <sys/mman.h>
#include <unistd.h>

#include <bit>
#include <cerrno>
#include <cstdint>
#include <cstdlib>

// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming): the names are the C library's
extern "C" {
void* __libc_malloc(std::size_t size);
void* __libc_calloc(std::size_t count, std::size_t size);
void* __libc_realloc(void* block, std::size_t size);
void* __libc_memalign(std::size_t alignment, std::size_t size);
void __libc_free(void* block);
}

namespace {

/// Not an os::PriorityMutex, since there are allocations before any constructor has run.
class Turn {
public:
    Turn() {
        // The first allocation comes before the first thread.
        if (!ready_) {
            pthread_mutexattr_t attributes;
            pthread_mutexattr_init(&attributes);
            pthread_mutexattr_setprotocol(&attributes, PTHREAD_PRIO_INHERIT);
            pthread_mutex_init(&mutex_, &attributes);
            ready_ = true;
        }
        pthread_mutex_lock(&mutex_);
    }
    Turn(const Turn&) = delete;
    ~Turn() { pthread_mutex_unlock(&mutex_); }

private:
    static inline pthread_mutex_t mutex_;
    static inline bool ready_ = false;
};

/// Giving many pages back takes milliseconds, for which nobody should have to wait.
void dropPagesIfMany(void* block) {
    constexpr std::size_t kMany = 8 << 20;
    const std::size_t size = malloc_usable_size(block);
    if (size < kMany) return;
    const auto page = static_cast<std::size_t>(getpagesize());
    const std::size_t head = page - reinterpret_cast<std::uintptr_t>(block) % page;
    const int error = errno;
    madvise(static_cast<char*>(block) + head, (size - head) / page * page, MADV_DONTNEED_LOCKED);
    errno = error;
}

}  // namespace

extern "C" {

void* malloc(std::size_t size) noexcept {
    const Turn turn;
    return __libc_malloc(size);
}

void* calloc(std::size_t count, std::size_t size) noexcept {
    const Turn turn;
    return __libc_calloc(count, size);
}

void* realloc(void* block, std::size_t size) noexcept {
    const Turn turn;
    return __libc_realloc(block, size);
}

void* memalign(std::size_t alignment, std::size_t size) noexcept {
    const Turn turn;
    return __libc_memalign(alignment, size);
}

void* aligned_alloc(std::size_t alignment, std::size_t size) noexcept { return memalign(alignment, size); }

int posix_memalign(void** block, std::size_t alignment, std::size_t size) noexcept {
    if (!std::has_single_bit(alignment) || alignment < sizeof(void*)) return EINVAL;
    void* const made = memalign(alignment, size);
    if (!made) return ENOMEM;
    *block = made;
    return 0;
}

void free(void* block) noexcept {
    if (!block) return;
    dropPagesIfMany(block);
    const Turn turn;
    __libc_free(block);
}
}
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming)
