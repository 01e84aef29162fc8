#include "runtime/linux/partner/checkpoint.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <cstring>

#include "runtime/core/redundancy/heartbeat.h"
#include "runtime/linux/os/files.h"
#include "runtime/linux/partner/change_queue.h"
#include "runtime/linux/partner/checkpoint_copy.h"

namespace bumpless::controller {
namespace {

/// After longer than this the plant has moved on, and a warm start with its wind-up phase is the safer one.
constexpr Nanos kOldest = 60'000 * kMillisecond;

/// Followed by the parts. Each is a Part and two halves of its room, which are written in turn.
struct Header {
    std::uint64_t version, application, parts;
    Nanos epoch;
    std::atomic<Nanos> written;
};

struct Part {
    std::uint64_t room;
    std::array<std::uint64_t, 2> sizes;
    std::atomic<std::uint64_t> writes;
};

/// By the folder itself, whatever path leads to it.
std::string nameFor(const unit::Folder& unit, Whose whose) {
    struct stat folder = {};
    stat(unit.path.c_str(), &folder);
    return "/bumpless-" + std::to_string(folder.st_dev) + "-" + std::to_string(folder.st_ino) +
           (whose == Whose::Own ? "" : "-partner");
}

/// Not one that another user has made.
os::Descriptor openLeft(const unit::Folder& unit, Whose whose) {
    os::Descriptor file(shm_open(nameFor(unit, whose).c_str(), O_RDONLY | O_CLOEXEC, 0));
    struct stat facts = {};
    return fstat(file.get(), &facts) == 0 && facts.st_uid == geteuid() ? std::move(file) : os::Descriptor(-1);
}

bool readUsable(const os::Descriptor& file, protocol::ApplicationId application, Header& header) {
    return pread(file.get(), &header, sizeof header, 0) == sizeof header && header.version == redundancy::kVersion &&
           header.application == application && os::monotonicNow() - header.written <= kOldest;
}

}  // namespace

bool Checkpoint::isLeft(const unit::Folder& unit, Whose whose, protocol::ApplicationId application) {
    Header header{};
    return readUsable(openLeft(unit, whose), application, header);
}

Checkpoint::Checkpoint(const unit::Folder& unit, Whose whose, protocol::ApplicationId application, Nanos epoch,
                       const std::vector<std::size_t>& rooms)
    : name_(nameFor(unit, whose)) {
    const auto aligned = [](std::size_t room) { return (room + alignof(Part) - 1) / alignof(Part) * alignof(Part); };
    std::size_t size = sizeof(Header);
    for (const std::size_t room : rooms) {
        parts_.push_back(size);
        size += sizeof(Part) + 2 * aligned(room);
    }
    shm_unlink(name_.c_str());
    const os::Descriptor file(shm_open(name_.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0600));
    void* memory = MAP_FAILED;
    if (file.get() >= 0 && (errno = posix_fallocate(file.get(), 0, static_cast<off_t>(size))) == 0) {
        memory = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_POPULATE, file.get(), 0);
    }
    if (memory == MAP_FAILED) {
        const int cause = errno;
        shm_unlink(name_.c_str());
        errno = cause;
        os::throwSystemError(msg("cannot keep the state in shared memory"));
    }
    memory_ = {static_cast<std::uint8_t*>(memory), size};
    new (memory) Header{redundancy::kVersion, application, rooms.size(), epoch, 0};
    for (std::size_t i = 0; i < rooms.size(); ++i) new (&memory_[parts_[i]]) Part{aligned(rooms[i]), {}, 0};
}

Checkpoint::~Checkpoint() {
    if (!name_.empty()) shm_unlink(name_.c_str());
    munmap(memory_.data(), memory_.size());
}

void Checkpoint::write(std::size_t index, std::span<const std::uint8_t> changes) {
    Part& part = *reinterpret_cast<Part*>(&memory_[parts_[index]]);
    if (ChangeQueue* queue = copy_) {
        queue->append(roomForEdit(changes.size()),
                      [&](protocol::Bytes& out) { writeEdit(out, index, content(index), changes); });
    }
    const std::size_t half = (part.writes + 1) % 2;
    part.sizes[half] = changes.size() <= part.room ? changes.size() : 0;
    std::memcpy(&memory_[parts_[index] + sizeof(Part) + half * part.room], changes.data(), part.sizes[half]);
    ++part.writes;
    reinterpret_cast<Header*>(memory_.data())->written = os::monotonicNow();
}

std::span<const std::uint8_t> Checkpoint::content(std::size_t index) const {
    const Part& part = *reinterpret_cast<const Part*>(&memory_[parts_[index]]);
    const std::size_t half = part.writes % 2;
    return memory_.subspan(parts_[index] + sizeof(Part) + half * part.room, part.sizes[half]);
}

void Checkpoint::copyTo(ChangeQueue& queue) {
    constexpr std::size_t kWritesInFlight = 4;
    const Header& header = *reinterpret_cast<const Header*>(memory_.data());
    std::vector<std::size_t> rooms;
    for (const std::size_t at : parts_) rooms.push_back(reinterpret_cast<const Part*>(&memory_[at])->room);
    protocol::Bytes whole;
    writeOutline(whole, header.application, rooms);
    for (std::size_t i = 0; i < parts_.size(); ++i) writeEdit(whole, i, {}, content(i));
    queue.begin(whole, kWritesInFlight * roomForEdit(memory_.size()), header.epoch);
    copy_ = &queue;
}

std::optional<Checkpoint::Found> Checkpoint::take(const unit::Folder& unit, Whose whose,
                                                  protocol::ApplicationId application) {
    Header header{};
    const os::Descriptor file = openLeft(unit, whose);
    if (file.get() < 0) return std::nullopt;
    shm_unlink(nameFor(unit, whose).c_str());
    struct stat facts = {};
    if (fstat(file.get(), &facts) != 0 || !readUsable(file, application, header)) return std::nullopt;
    const Nanos now = os::monotonicNow();
    Found found{{}, now - header.epoch};
    off_t at = sizeof header;
    for (std::uint64_t i = 0; i < header.parts; ++i) {
        Part part{};
        if (pread(file.get(), &part, sizeof part, at) != sizeof part) return std::nullopt;
        const std::size_t half = part.writes % 2, size = part.sizes[half], start = found.changes.size();
        if (size == 0 || size > part.room || part.room > static_cast<std::uint64_t>(facts.st_size)) return std::nullopt;
        found.changes.resize(start + size);
        const auto read = pread(file.get(), &found.changes[start], size, at + sizeof part + half * part.room);
        if (read != static_cast<ssize_t>(size)) return std::nullopt;
        at += sizeof part + 2 * part.room;
    }
    return found;
}

}  // namespace bumpless::controller
