#include "runtime/firmware/image_store.h"

#include <cstddef>
#include <cstring>

#include "runtime/core/protocol/dispatch.h"

namespace bumpless::firmware {
namespace {

constexpr std::uint32_t kSlotFormat = 1;
/// The head has a page to itself.
constexpr std::size_t kPage = 256;

}  // namespace

ImageStore::ImageStore() {
    for (int slot = 0; slot < kSlots; ++slot) {
        Head& head = heads_[slot];
        std::memcpy(&head, &board::flash()[slot * slotSize()], sizeof head);
        if (head.format != kSlotFormat || head.checksum != checksumOf(head) || head.size > slotSize() - kPage)
            head = {};
        if (head.number > (current_ == kNone ? 0 : heads_[current_].number)) current_ = slot;
    }
    for (int slot = 0; slot < kSlots && current_ != kNone; ++slot) {
        if (heads_[slot].number != 0 && heads_[slot].number == heads_[current_].previous) previous_ = slot;
    }
}

std::uint64_t ImageStore::checksumOf(const Head& head) {
    return bytecode::checksum({reinterpret_cast<const std::uint8_t*>(&head), offsetof(Head, checksum)});
}

ImageStore::File ImageStore::fileIn(int slot) const {
    return slot == kNone ? File{} : board::flash().subspan(slot * slotSize() + kPage, heads_[slot].size);
}

int ImageStore::spare() const {
    int slot = 0;
    while (slot == current_ || slot == previous_) ++slot;
    return slot;
}

Problem ImageStore::receive(std::uint32_t client, const protocol::ImagePart& part) {
    const std::size_t start = spare() * slotSize();
    if (part.imageSize > slotSize() - kPage) return doesNotFit(msg("flash"), part.imageSize, slotSize() - kPage);
    if (part.offset == 0) {
        sender_ = client;
        size_ = part.imageSize;
        received_ = 0;
        heads_[spare()] = {};
        board::eraseFlash(start, kPage + size_);
    }
    if (sender_ != client) return msg("another download, or a reset of the board, has ended this one");
    // Flash is programmed from the start of a page, so only the last part may end within one.
    const std::uint32_t size = part.offset % kPage == 0 ? size_ : 0;
    if (const auto refused = protocol::checkPart(part, size, received_)) return refused->message;
    board::programFlash(start + kPage + received_, part.data);
    received_ += part.data.size();
    return {};
}

Problem ImageStore::finish(std::uint32_t client, File& file) {
    const bool whole = sender_ == client && received_ == size_;
    if (sender_ == client) sender_.reset();
    if (!whole) return msg("the download is incomplete");
    file = board::flash().subspan(spare() * slotSize() + kPage, size_);
    return {};
}

void ImageStore::commit(bool keepsPrevious) {
    const int slot = spare();
    const std::uint32_t last = current_ == kNone ? 0 : heads_[current_].number;
    Head& head = heads_[slot] = {kSlotFormat, last + 1, size_, keepsPrevious ? last : 0};
    head.checksum = checksumOf(head);
    board::programFlash(slot * slotSize(), {reinterpret_cast<const std::uint8_t*>(&head), sizeof head});
    previous_ = keepsPrevious ? current_ : kNone;
    current_ = slot;
}

}  // namespace bumpless::firmware
