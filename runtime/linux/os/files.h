#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "runtime/core/message.h"

/// These throw std::system_error, naming the file.
namespace bumpless::os {

/// Owns a file descriptor.
class Descriptor {
public:
    explicit Descriptor(int descriptor) : descriptor_(descriptor) {}
    Descriptor(Descriptor&& other) noexcept : descriptor_(std::exchange(other.descriptor_, -1)) {}
    ~Descriptor();

    /// Adds O_CLOEXEC to the flags. By default a new file is readable by its owner alone.
    static Descriptor open(const std::string& path, int flags, unsigned mode = 0600);
    int get() const { return descriptor_; }

private:
    int descriptor_;
};

/// Throws the error in `errno`.
[[noreturn]] void throwSystemError(const Message& what);

inline std::string_view asText(std::span<const std::uint8_t> bytes) {
    return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

/// Gives nothing if there is no such file.
std::optional<std::string> readFile(const std::string& path);

/// After a crash or a power cut the file holds the old content or the new, never a mixture.
void replaceFile(const std::string& path, std::string_view content);

/// replaceFile in steps, so that what can fail comes before a change and the replacement after it.
class StagedFile {
public:
    enum class Kind : std::uint8_t {
        Private,   ///< Readable by its owner alone. One process at a time writes it.
        Unsynced,  ///< The same, but nothing waits for the disk: it outlasts a crash, but maybe not a power cut.
        Document,  ///< A user's file. It keeps its permissions and the links to it; a device is written in place.
    };

    StagedFile(std::string path, Kind kind);
    /// With all of its content, which is on the disk when this returns.
    StagedFile(std::string path, std::string_view content, Kind kind = Kind::Private);
    StagedFile(const StagedFile&) = delete;
    ~StagedFile();

    void append(std::string_view content);
    void commit();

private:
    void finish();

    std::string path_, draft_;  // no draft for a device, or after the commit
    Kind kind_;
    std::optional<Descriptor> file_;
};

/// Marks this process as the holder of `path` while the result lives; gives nothing if another process is.
/// Unlike a file with a process id in it, a lock cannot outlive its holder.
std::optional<Descriptor> takeLock(const std::string& path);

/// The id of the other process that holds the lock, or 0. Its holder must not ask: that would release it.
int lockHolder(const std::string& path);

/// The folder of the running executable.
std::string programFolder();

}  // namespace bumpless::os
