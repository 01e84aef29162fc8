#include "runtime/linux/partner/checkpoint_copy.h"

#include <algorithm>
#include <utility>

#include "runtime/core/bytecode/image.h"
#include "runtime/core/protocol/fields.h"

namespace bumpless::controller {
namespace {

/// The wire format. An outline is Rooms and then Application. An edit is Part, Size, any Offset and Data, and Done.
enum class Tag : std::uint8_t { Room = 1, Application = 2, Part = 3, Size = 4, Offset = 5, Data = 6, Done = 7 };

constexpr std::size_t kBlockSize = 64, kLongestField = 11;

void put(protocol::Bytes& out, Tag tag, std::uint64_t number) {
    protocol::appendField(out, {std::uint64_t(tag), false, number, {}});
}

}  // namespace

void writeOutline(protocol::Bytes& out, protocol::ApplicationId application, std::span<const std::size_t> rooms) {
    for (const std::size_t room : rooms) put(out, Tag::Room, room);
    put(out, Tag::Application, application);
}

void writeEdit(protocol::Bytes& out, std::size_t part, std::span<const std::uint8_t> before,
               std::span<const std::uint8_t> after) {
    const auto changedAt = [&](std::size_t at) {
        const std::size_t size = std::min(kBlockSize, after.size() - at);
        return at + size > before.size() || !std::ranges::equal(after.subspan(at, size), before.subspan(at, size));
    };
    put(out, Tag::Part, part);
    put(out, Tag::Size, after.size());
    for (std::size_t at = 0; at < after.size(); at += kBlockSize) {
        const std::size_t begin = at;
        while (at < after.size() && changedAt(at)) at += kBlockSize;
        if (at == begin) continue;
        put(out, Tag::Offset, begin);
        protocol::appendField(
            out, {std::uint64_t(Tag::Data), true, 0, after.subspan(begin, std::min(at, after.size()) - begin)});
    }
    put(out, Tag::Done, 0);
}

// At worst every other block has changed, and each takes two fields.
std::size_t roomForEdit(std::size_t size) { return size + (size / kBlockSize + 5) * kLongestField; }

CheckpointCopy::CheckpointCopy(unit::Folder unit) : unit_(std::move(unit)) {
    Checkpoint::take(unit_, Whose::Partners, 0);  // what an earlier boot program left has fallen behind
}

bool CheckpointCopy::apply(std::span<const std::uint8_t> edits, Nanos clock) {
    std::vector<std::size_t> rooms;
    std::size_t part = SIZE_MAX, offset = 0;
    while (!edits.empty()) {
        const auto field = protocol::takeField(edits);
        if (!field) return false;
        if (field->tag > std::uint64_t(Tag::Done)) continue;
        const auto tag = Tag(field->tag);
        if (tag > Tag::Part && part >= parts_.size()) return false;
        switch (tag) {
        case Tag::Room:
            if (field->number > 2 * bytecode::kMaxMemorySize) return false;
            rooms.push_back(field->number);
            break;
        case Tag::Application:
            discard();
            checkpoint_.emplace(unit_, Whose::Partners, field->number, os::monotonicNow() - clock, rooms);
            parts_.resize(rooms.size());
            rooms_ = std::exchange(rooms, {});
            break;
        case Tag::Part: part = field->number; break;
        case Tag::Size:
            if (field->number > rooms_[part]) return false;
            parts_[part].resize(field->number);
            break;
        case Tag::Offset: offset = field->number; break;
        case Tag::Data:
            if (offset > parts_[part].size() || field->blob.size() > parts_[part].size() - offset) return false;
            std::ranges::copy(field->blob, parts_[part].data() + offset);
            break;
        case Tag::Done: checkpoint_->write(part, parts_[part]); break;
        }
    }
    return true;
}

void CheckpointCopy::discard() {
    checkpoint_.reset();
    parts_.clear();
}

}  // namespace bumpless::controller
