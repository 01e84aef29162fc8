#include "runtime/linux/os/files.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <system_error>

#include "runtime/core/message_error.h"

namespace bumpless::os {
namespace {

struct flock wholeFile() {
    struct flock lock = {};
    lock.l_type = F_WRLCK;
    return lock;
}

}  // namespace

Descriptor::~Descriptor() {
    if (descriptor_ >= 0) ::close(descriptor_);
}

Descriptor Descriptor::open(const std::string& path, int flags, unsigned mode) {
    const int descriptor = ::open(path.c_str(), flags | O_CLOEXEC, mode);
    if (descriptor < 0) throwSystemError(msg("cannot open %1", path));
    return Descriptor(descriptor);
}

void throwSystemError(const Message& what) { throw SystemError(errno, what); }

std::optional<std::string> readFile(const std::string& path) {
    const Descriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC));
    if (file.get() < 0 && (errno == ENOENT || errno == ENOTDIR)) return std::nullopt;
    if (file.get() < 0) throwSystemError(msg("cannot open %1", path));
    std::string content;
    std::array<char, 16384> block{};
    while (const auto count = ::read(file.get(), block.data(), block.size())) {
        if (count < 0 && errno != EINTR) throwSystemError(msg("cannot read %1", path));
        if (count > 0) content.append(block.data(), count);
    }
    return content;
}

void replaceFile(const std::string& path, std::string_view content) { StagedFile(path, content).commit(); }

StagedFile::StagedFile(std::string path, Kind kind) : path_(std::move(path)), draft_(path_ + ".new"), kind_(kind) {
    constexpr int kFresh = O_WRONLY | O_CREAT | O_TRUNC;
    if (kind != Kind::Document) {
        file_.emplace(Descriptor::open(draft_, kFresh));
        return;
    }
    struct stat old{};
    const bool exists = ::stat(path_.c_str(), &old) == 0, inPlace = exists && !S_ISREG(old.st_mode);
    if (exists && !inPlace) path_ = std::filesystem::canonical(path_);
    draft_ = inPlace ? "" : path_ + ".new" + std::to_string(::getpid());
    file_.emplace(Descriptor::open(inPlace ? path_ : draft_, kFresh, exists ? 0600 : 0666));
    if (exists && !inPlace) ::fchmod(file_->get(), old.st_mode);  // which some file systems refuse
}

StagedFile::StagedFile(std::string path, std::string_view content, Kind kind) : StagedFile(std::move(path), kind) {
    append(content);
    finish();
}

StagedFile::~StagedFile() {
    if (!draft_.empty()) ::unlink(draft_.c_str());
}

void StagedFile::append(std::string_view content) {
    while (!content.empty()) {
        const auto written = ::write(file_.value().get(), content.data(), content.size());
        if (written < 0 && errno != EINTR) throwSystemError(msg("cannot write %1", draft_));
        if (written > 0) content.remove_prefix(written);
    }
}

void StagedFile::finish() {
    if (file_ && !draft_.empty() && kind_ != Kind::Unsynced && ::fsync(file_->get()) != 0)
        throwSystemError(msg("cannot write %1", draft_));
    file_.reset();
}

void StagedFile::commit() {
    finish();
    if (draft_.empty()) return;
    if (std::rename(draft_.c_str(), path_.c_str()) != 0) throwSystemError(msg("cannot replace %1", path_));
    draft_.clear();
    if (kind_ == Kind::Unsynced) return;
    // The new name is part of the folder. One that may be written but not read cannot be synced.
    const std::string folder = std::filesystem::absolute(path_).parent_path();
    ::fsync(Descriptor(::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)).get());
}

std::optional<Descriptor> takeLock(const std::string& path) {
    auto file = Descriptor::open(path, O_RDWR | O_CREAT);
    auto lock = wholeFile();
    if (::fcntl(file.get(), F_SETLK, &lock) == 0) return file;
    if (errno != EACCES && errno != EAGAIN) throwSystemError(msg("cannot lock %1", path));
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
