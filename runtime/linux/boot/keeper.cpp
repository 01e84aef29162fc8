#include "runtime/linux/boot/keeper.h"

#include "runtime/core/protocol/fields.h"
#include "runtime/linux/boot/api/unit_files.h"
#include "runtime/linux/partner/change_queue.h"

namespace bumpless::boot {
namespace {

using controller::PartnerStream;

os::Descriptor listenOn(const std::string& address, std::uint16_t port, std::uint16_t last) {
    try {
        return os::SocketAddress({address, port != 0 ? port : last}).listen(SOCK_STREAM);
    } catch (const std::system_error&) {
        if (port != 0) throw;
        return os::SocketAddress({address, 0}).listen(SOCK_STREAM);
    }
}

}  // namespace

Keeper::Keeper(const unit::Folder& folder, const unit::Settings& settings, std::uint16_t port)
    : key_(settings.pair->key + controller::kKeeperKeySuffix),
      listener_(listenOn(settings.pair->listen.hostName, port, portIn(keeperFile(folder)))),
      copy_(folder) {
    unit::save(keeperFile(folder), Address{settings.pair->listen.hostName, os::portOf(listener_)});
    thread_ = std::thread([this, realTime = settings.realTime] {
        // The active unit's outputs wait for it.
        const os::Urgency urgency(os::kMirrorPriority, realTime);
        while (!quit_) serve();
    });
    os::nameThread(thread_, "keeper");
}

Keeper::~Keeper() {
    quit_ = true;
    wakeup_.ring();
    thread_.join();
}

void Keeper::serve() {
    std::vector<pollfd> wanted{{listener_.get(), POLLIN, 0}, wakeup_.wanted()};
    for (const PartnerStream& stream : streams_) wanted.push_back(stream.wanted());
    os::awaitAny(wanted, os::monotonicNow() + controller::kGreetingTime);

    os::Descriptor socket(accept4(listener_.get(), nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC));
    if (socket.get() >= 0) streams_.emplace_back(std::move(socket), key_);
    std::size_t count = streams_.size();
    streams_.remove_if([&](PartnerStream& stream) {
        const bool works = stream.pump([&](auto kind, auto payload) { return handle(stream, kind, payload); });
        const bool crowdedOut = count-- > controller::kMostStrangers;
        const bool late = os::monotonicNow() - stream.openedAt() > controller::kGreetingTime;
        if (!works && &stream == sender_) sender_ = nullptr;
        return !works || (&stream != sender_ && (crowdedOut || late));
    });
}

bool Keeper::handle(PartnerStream& stream, PartnerStream::Kind kind, std::span<const std::uint8_t> payload) try {
    if (kind == PartnerStream::Kind::Hello) sender_ = &stream;
    if (&stream != sender_) return false;
    if (kind == PartnerStream::Kind::Discard) copy_.discard();
    if (kind != PartnerStream::Kind::Changes) return true;
    redundancy::Batch batch;
    if (!protocol::FieldReader::read(payload, batch) || !copy_.apply(batch.changes, batch.clock)) {
        copy_.discard();
        return false;
    }
    stream.send(PartnerStream::Kind::Confirm, protocol::FieldWriter::write(redundancy::Confirmation{batch.position}));
    return true;
} catch (const std::system_error&) {
    return false;  // out of memory; the upgrade reports that there is no copy
}

}  // namespace bumpless::boot
