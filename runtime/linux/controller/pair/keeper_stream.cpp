#include "runtime/linux/controller/pair/keeper_stream.h"

#include "runtime/core/protocol/fields.h"
#include "runtime/linux/boot/api/unit_files.h"
#include "runtime/linux/partner/checkpoint_copy.h"

namespace bumpless::controller {

using Kind = PartnerStream::Kind;

KeeperStream::KeeperStream(const unit::Folder& unit, unit::PairSettings settings, ChangeQueue& queue)
    : file_(unit.path + "/partner-keeper.json"),
      settings_(std::move(settings)),
      queue_(queue),
      port_(boot::portIn(file_)) {}

void KeeperStream::learn(std::uint16_t port) {
    // A runtime that is restarted while the standby is stopped has nobody to ask.
    if (port != 0 && port_.exchange(port) != port) unit::save(file_, Address{settings_.partner.hostName, port});
}

void KeeperStream::setNeeded(bool needed) {
    if (needed_.exchange(needed) != needed) queue_.news().ring();
}

void KeeperStream::serve(bool active) {
    queue_.news().reset();
    if (!active || !needed_ || port_ == 0) {
        if (greeted_) stream_->send(Kind::Discard, {});
        return hangUp();
    }
    const Nanos now = os::monotonicNow();
    if (stream_ && (greeted_ ? queue_.hasFailed() : now - stream_->openedAt() > kGreetingTime)) hangUp();
    if (!stream_ && now >= connectAt_) {
        const os::SocketAddress keeper({settings_.partner.hostName, port_});
        stream_ = std::make_unique<PartnerStream>(keeper.connect(os::SocketAddress(settings_.listen)),
                                                  settings_.key + kKeeperKeySuffix);
        connectAt_ = now + redundancy::kReconnectDelay;
    }
    const auto handle = [this](Kind kind, std::span<const std::uint8_t> payload) {
        if (kind == Kind::Hello) {
            queue_.reset();
            greeted_ = true;
        } else if (kind == Kind::Confirm) {
            redundancy::Confirmation confirmation;
            if (!protocol::FieldReader::read(payload, confirmation)) return false;
            queue_.confirm({confirmation.position});
        }
        return true;
    };
    if (stream_ && !stream_->pump(handle)) hangUp();
    if (greeted_ && stream_->idle() && queue_.take(batch_, now)) {
        stream_->send(Kind::Changes, protocol::FieldWriter::write(batch_));
    }
}

void KeeperStream::addWanted(std::vector<pollfd>& wanted) const {
    wanted.push_back(queue_.news().wanted());
    if (stream_) wanted.push_back(stream_->wanted());
}

void KeeperStream::hangUp() {
    if (!stream_) return;
    greeted_ = false;
    stream_.reset();
    queue_.close();
}

}  // namespace bumpless::controller
