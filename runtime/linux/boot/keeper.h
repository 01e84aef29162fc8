#pragma once

#include <list>
#include <memory>

#include "runtime/linux/partner/checkpoint_copy.h"
#include "runtime/linux/partner/partner_stream.h"

namespace bumpless::boot {

/// Keeps the active unit's latest scan while an upgrade has this unit's runtime out of service. If the active unit is
/// lost then, the next runtime here goes on from that scan.
class Keeper {
public:
    /// Port 0 is the last one if that is free, or else any. Throws std::runtime_error.
    Keeper(const unit::Folder& folder, const unit::Settings& settings, std::uint16_t port);
    ~Keeper();

private:
    void serve();
    bool handle(controller::PartnerStream& stream, controller::PartnerStream::Kind kind,
                std::span<const std::uint8_t> payload);

    const std::string key_;
    const os::Descriptor listener_;
    controller::CheckpointCopy copy_;
    std::list<controller::PartnerStream> streams_;
    const controller::PartnerStream* sender_ = nullptr;
    std::atomic<bool> quit_ = false;
    os::Wakeup wakeup_;
    std::thread thread_;
};

}  // namespace bumpless::boot
