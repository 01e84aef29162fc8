#pragma once

// A checkpoint on its way to the partner's boot program: an outline, and then edits to its parts. The boot program is
// not upgraded, so it treats the parts as plain bytes.

#include "runtime/linux/partner/checkpoint.h"

namespace bumpless::controller {

/// What both ends add to the pair's key, so that neither can be taken for a standby or an active unit.
inline constexpr const char* kKeeperKeySuffix = " keeper";

void writeOutline(protocol::Bytes& out, protocol::ApplicationId application, std::span<const std::size_t> rooms);

/// Appends at most roomForEdit(after.size()) bytes.
void writeEdit(protocol::Bytes& out, std::size_t part, std::span<const std::uint8_t> before,
               std::span<const std::uint8_t> after);
std::size_t roomForEdit(std::size_t size);

/// The receiving end.
class CheckpointCopy {
public:
    explicit CheckpointCopy(unit::Folder unit);

    /// `clock` is the application's. Gives false for malformed edits, and throws std::system_error.
    bool apply(std::span<const std::uint8_t> edits, Nanos clock);
    void discard();

private:
    const unit::Folder unit_;
    std::vector<std::size_t> rooms_;
    std::vector<protocol::Bytes> parts_;
    std::optional<Checkpoint> checkpoint_;
};

}  // namespace bumpless::controller
