#include "runtime/linux/os/files.h"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <system_error>

namespace bumpless::os {
namespace {

struct flock wholeFile() {
    struct flock lock = {};
    lock.l_type = F_WRLCK;
    return lock;
}

void writeFile(const std::string& path, std::string_view content, bool durable) {
    const auto file = Descriptor::open(path, O_WRONLY | O_CREAT | O_TRUNC);
    while (!content.empty()) {
        const auto written = ::write(file.get(), content.data(), content.size());
        if (written < 0 && errno != EINTR) throwSystemError("cannot write " + path);
        if (written > 0) content.remove_prefix(written);
    }
    if (durable && ::fsync(file.get()) != 0) throwSystemError("cannot write " + path);
}

}  // namespace

Descriptor::~Descriptor() {
    if (descriptor_ >= 0) ::close(descriptor_);
}

Descriptor Descriptor::open(const std::string& path, int flags) {
    const int descriptor = ::open(path.c_str(), flags | O_CLOEXEC, 0600);
    if (descriptor < 0) throwSystemError("cannot open " + path);
    return Descriptor(descriptor);
}

void throwSystemError(const std::string& what) { throw std::system_error(errno, std::generic_category(), what); }

std::optional<std::string> readFile(const std::string& path) {
    const Descriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC));
    if (file.get() < 0 && (errno == ENOENT || errno == ENOTDIR)) return std::nullopt;
    if (file.get() < 0) throwSystemError("cannot open " + path);
    std::string content;
    std::array<char, 16384> block{};
    while (const auto count = ::read(file.get(), block.data(), block.size())) {
        if (count < 0 && errno != EINTR) throwSystemError("cannot read " + path);
        if (count > 0) content.append(block.data(), count);
    }
    return content;
}

void replaceFile(const std::string& path, std::string_view content) { StagedFile(path, content).commit(); }

StagedFile::StagedFile(std::string path, std::string_view content, bool durable)
    : path_(std::move(path)), draft_(path_ + ".new"), durable_(durable) {
    try {
        writeFile(draft_, content, durable);
    } catch (const std::system_error&) {
        ::unlink(draft_.c_str());
        throw;
    }
}

StagedFile::~StagedFile() {
    if (!draft_.empty()) ::unlink(draft_.c_str());
}

void StagedFile::commit() {
    const auto folder = Descriptor::open(std::filesystem::absolute(path_).parent_path(), O_RDONLY | O_DIRECTORY);
    if (std::rename(draft_.c_str(), path_.c_str()) != 0) throwSystemError("cannot replace " + path_);
    draft_.clear();
    if (durable_) ::fsync(folder.get());
}

std::optional<Descriptor> takeLock(const std::string& path) {
    auto file = Descriptor::open(path, O_RDWR | O_CREAT);
    auto lock = wholeFile();
    if (::fcntl(file.get(), F_SETLK, &lock) == 0) return file;
    if (errno != EACCES && errno != EAGAIN) throwSystemError("cannot lock " + path);
    return std::nullopt;
}

int lockHolder(const std::string& path) {
    const Descriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC));
    auto lock = wholeFile();
    if (file.get() < 0 || ::fcntl(file.get(), F_GETLK, &lock) != 0 || lock.l_type == F_UNLCK) return 0;
    return lock.l_pid > 0 ? lock.l_pid : 0;
}

std::string programFolder() { return std::filesystem::read_symlink("/proc/self/exe").parent_path(); }

}  // namespace bumpless::os
