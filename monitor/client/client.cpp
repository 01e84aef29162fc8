#include "monitor/client/client.h"

#include <algorithm>
#include <utility>

#include "monitor/client/image_cache.h"
#include "monitor/client/router.h"
#include "runtime/core/protocol/fields.h"

namespace bumpless::client {

using protocol::encode;
using protocol::FrameType;

namespace {

void checkCount(std::size_t variables) {
    if (variables > protocol::kMaxListItems) {
        throw Error(Error::Kind::Refused, msg("one request can name at most %1 variables", protocol::kMaxListItems));
    }
}

Bytes encodeValueRequest(ApplicationId application, std::span<const Range> ranges, std::span<const Assignment> values) {
    checkCount(ranges.size() + values.size());
    return encode(protocol::ValueRequest{application, {ranges.begin(), ranges.end()}, {values.begin(), values.end()}});
}

}  // namespace

Client::Client(Target target, std::chrono::milliseconds timeout)
    : router_(std::make_unique<Router>(std::move(target), timeout)) {}

Client::~Client() = default;

void Client::cancel() { router_->cancel(); }

bool Client::isSerial() const { return router_->isSerial(); }

Bytes Client::request(FrameType type, Bytes payload) {
    const protocol::Frame frame{type, std::move(payload)};
    Bytes answer;
    router_->run(type == FrameType::Switchover ? Router::Repeat::NeverAbandon : Router::Repeat::IfNotBegun,
                 [&](const Router::Ask& ask) { answer = ask(frame); });
    return answer;
}

Bytes Client::repeatable(FrameType type, Bytes payload) {
    const protocol::Frame frame{type, std::move(payload)};
    Bytes answer;
    router_->run(Router::Repeat::Freely, [&](const Router::Ask& ask) { answer = ask(frame); });
    return answer;
}

protocol::UnitStatus Client::status() { return router_->status(); }

std::vector<protocol::UnitStatus> Client::units() { return router_->units(); }

void Client::transfer(std::span<const std::uint8_t> image, const protocol::Frame& commit) {
    if (image.size() > protocol::kMaxImageSize) {
        throw Error(Error::Kind::Refused, msg("the application is too large for a controller"));
    }
    const std::uint32_t partSize = router_->isSerial() ? protocol::kSerialImagePartSize : protocol::kImagePartSize;
    router_->run(Router::Repeat::IfNotBegun, [&](const Router::Ask& ask) {
        protocol::ImagePart part;
        part.imageSize = static_cast<std::uint32_t>(image.size());
        for (; part.offset < part.imageSize; part.offset += partSize) {
            const auto data = image.subspan(part.offset, std::min(partSize, part.imageSize - part.offset));
            part.data.assign(data.begin(), data.end());
            ask({FrameType::DownloadPart, encode(part)});
        }
        ask(commit);
    });
}

void Client::download(std::span<const std::uint8_t> image, const protocol::Start& start) {
    transfer(image, {FrameType::DownloadCommit, encode(start)});
}

void Client::changeOnline(std::span<const std::uint8_t> image, const protocol::ChangePlan& plan) {
    transfer(image, {FrameType::ChangeCommit, encode(plan)});
}

void Client::restart(const protocol::Start& start) { request(FrameType::Restart, encode(start)); }

protocol::Handover Client::switchOver(protocol::Switchover wanted) try {
    return expect<protocol::Handover>(request(FrameType::Switchover, encode(wanted)));
} catch (const Error& error) {
    if (error.kind() != Error::Kind::Unreachable) throw;
    throw Error(error.kind(), msg("%1; the station's status says which unit is active now", messageOf(error)));
}

Bytes Client::fetchSnapshot(const std::string& kept) {
    Bytes snapshot;
    // The unit keeps it for this connection, so all parts are asked for on one.
    router_->run(Router::Repeat::Freely, [&](const Router::Ask& ask) {
        snapshot.clear();
        for (protocol::SnapshotPart part; snapshot.empty() || snapshot.size() < part.size;) {
            const protocol::SnapshotPart wanted{kept, 0, static_cast<std::uint32_t>(snapshot.size())};
            part = expect<protocol::SnapshotPart>(ask({FrameType::FetchSnapshot, encode(wanted)}));
            if (part.data.empty() || part.size > protocol::kMaxSnapshotSize) malformedAnswer();
            snapshot.insert(snapshot.end(), part.data.begin(), part.data.end());
        }
    });
    return snapshot;
}

void Client::installSnapshot(std::span<const std::uint8_t> snapshot) {
    if (snapshot.size() > protocol::kMaxSnapshotSize)
        throw Error(Error::Kind::Refused, msg("the application is too large for a controller"));
    router_->run(Router::Repeat::IfNotBegun, [&](const Router::Ask& ask) {
        protocol::SnapshotPart part{{}, static_cast<std::uint32_t>(snapshot.size())};
        for (; part.offset < part.size; part.offset += protocol::kImagePartSize) {
            const auto data =
                snapshot.subspan(part.offset, std::min(protocol::kImagePartSize, part.size - part.offset));
            part.data.assign(data.begin(), data.end());
            ask({FrameType::SnapshotPart, encode(part)});
        }
        ask({FrameType::SnapshotCommit});
    });
}

Bytes Client::fetchImage() { return fetch(false); }

Bytes Client::fetchPreviousImage() { return fetch(true); }

Bytes Client::fetch(bool previous) {
    Bytes image;
    protocol::ImagePart wanted;
    wanted.previous = previous;
    const bool caches = router_->isSerial() && !previous;
    while (true) {
        const auto part = expect<protocol::ImagePart>(repeatable(FrameType::FetchPart, encode(wanted)));
        if (part.previous != previous) return {};  // system software that keeps none
        image.insert(image.end(), part.data.begin(), part.data.end());
        if (image.size() >= part.imageSize) {
            if (caches && part.offset > 0) cacheImage(image, part.application);
            return image;
        }
        if (auto cached = caches && part.offset == 0 ? cachedImage(part) : std::nullopt) return std::move(*cached);
        if (part.data.empty() || part.imageSize > protocol::kMaxImageSize) malformedAnswer();
        wanted.application = part.application;
        wanted.offset = static_cast<std::uint32_t>(image.size());
    }
}

void Client::control(scan::RunCommand command, std::optional<std::uint32_t> core) {
    request(FrameType::Control, encode(protocol::Control{command, core}));
}

std::vector<Bytes> Client::read(ApplicationId application, std::span<const Range> ranges) {
    auto reply = expect<protocol::Values>(repeatable(FrameType::Read, encodeValueRequest(application, ranges, {})));
    const auto fits = [](const Bytes& value, const Range& range) { return value.size() == range.size; };
    if (!std::ranges::equal(reply.values, ranges, fits)) malformedAnswer();
    return std::move(reply.values);
}

void Client::write(ApplicationId application, std::span<const Assignment> values) {
    repeatable(FrameType::Write, encodeValueRequest(application, {}, values));
}

void Client::force(ApplicationId application, std::span<const Assignment> values) {
    repeatable(FrameType::Force, encodeValueRequest(application, {}, values));
}

void Client::release(ApplicationId application, std::span<const Range> ranges) {
    repeatable(FrameType::Release, encodeValueRequest(application, ranges, {}));
}

void Client::releaseAll() { repeatable(FrameType::ReleaseAll); }

void Client::openRecording(const protocol::Recording& recording) {
    checkCount(recording.ranges.size());
    repeatable(FrameType::OpenRecording, encode(recording));
}

protocol::Records Client::fetchRecords(const protocol::RecordsWanted& wanted) {
    return expect<protocol::Records>(repeatable(FrameType::FetchRecords, encode(wanted)));
}

}  // namespace bumpless::client
