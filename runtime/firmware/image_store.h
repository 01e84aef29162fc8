#pragma once

#include <cstdint>
#include <span>

#include "runtime/firmware/application.h"

namespace bumpless::firmware {

/// Application images in flash: the current one, the one before the last online change, and the one that is arriving.
/// A slot's head is written last, so a power cut leaves the old application or the new.
class ImageStore {
public:
    using File = std::span<const std::uint8_t>;

    ImageStore();

    /// Empty if there is none.
    File current() const { return fileIn(current_); }
    File previous() const { return fileIn(previous_); }

    /// A first part takes the place of any download under way.
    Problem receive(std::uint32_t client, const protocol::ImagePart& part);
    /// Ends the client's download, and gives its file if that is whole.
    Problem finish(std::uint32_t client, File& file);
    /// Makes that file the current one.
    void commit(bool keepsPrevious);

private:
    static constexpr int kSlots = 3, kNone = -1;

    struct Head {
        std::uint32_t format = 0, number = 0, size = 0;
        std::uint32_t previous = 0;  // its number, or 0
        std::uint64_t checksum = 0;  // of the above
    };

    static std::size_t slotSize() { return board::flash().size() / kSlots; }
    static std::uint64_t checksumOf(const Head& head);
    File fileIn(int slot) const;
    int spare() const;

    Head heads_[kSlots];  // all zero for a slot without a whole image
    int current_ = kNone, previous_ = kNone;
    std::optional<std::uint32_t> sender_;
    std::uint32_t size_ = 0, received_ = 0;
};

}  // namespace bumpless::firmware
