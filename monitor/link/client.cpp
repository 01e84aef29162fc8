#include "monitor/link/client.h"

#include <algorithm>
#include <utility>

#include "monitor/link/channel.h"
#include "runtime/protocol/fields.h"
#include "runtime/protocol/frame.h"

namespace bumpless::link {

using protocol::encode;
using protocol::FrameType;

namespace {

[[noreturn]] void malformedAnswer() { throw Error(Error::Kind::Refused, "the controller's answer is malformed"); }

template <class Message>
Message expect(const Bytes& payload) {
    auto message = protocol::decode<Message>(payload);
    if (!message) malformedAnswer();
    return std::move(*message);
}

Error::Kind kindOf(protocol::Failure::Code code) {
    switch (code) {
    case protocol::Failure::Code::Denied: return Error::Kind::Denied;
    case protocol::Failure::Code::ApplicationChanged: return Error::Kind::ApplicationChanged;
    default: return Error::Kind::Refused;
    }
}

void checkCount(std::size_t variables) {
    if (variables > protocol::kMaxListItems) {
        throw Error(Error::Kind::Refused,
                    "one request can name at most " + std::to_string(protocol::kMaxListItems) + " variables");
    }
}

Bytes encodeAccess(ApplicationId application, std::span<const Range> ranges, std::span<const Assignment> values) {
    checkCount(ranges.size() + values.size());
    return encode(protocol::Access{application, {ranges.begin(), ranges.end()}, {values.begin(), values.end()}});
}

}  // namespace

/// Keeps a logged-in connection, and exchanges one request for one answer.
class Client::Session {
public:
    Session(Target target, std::chrono::milliseconds timeout) : target_(std::move(target)), timeout_(timeout) {}

    void cancel() { channel_.cancel(); }

    Bytes request(FrameType type, Bytes payload = {}) {
        channel_.throwIfCancelled();
        if (payload.size() > protocol::kMaxPayload) throw Error(Error::Kind::Refused, "the request is too large");
        if (!channel_.isOpen()) connect();
        return exchange({type, std::move(payload)});
    }

private:
    Channel::Deadline deadline() const { return std::chrono::steady_clock::now() + timeout_; }

    void connect() {
        if (!target_.folder.empty()) target_ = Target::fromStation(target_.folder);
        std::string causes;
        for (const Address& address : target_.addresses) {
            try {
                logIn(address);
                return;
            } catch (const Error& error) {
                channel_.close();
                if (error.kind() != Error::Kind::Unreachable) throw;
                causes += (causes.empty() ? "" : "; ") + std::string(error.what());
            }
        }
        if (target_.folder.empty()) throw Error(Error::Kind::Unreachable, causes);
        throw Error(Error::Kind::Unreachable,
                    "the station " + target_.name + " is not running" + (causes.empty() ? "" : " (" + causes + ")"));
    }

    void logIn(const Address& address) {
        const std::string offered = channel_.open(address, deadline());
        // The password goes only to the controller that it belongs to.
        if (offered != target_.fingerprint) {
            const char* doubt = target_.fingerprint.empty() ? " is not trusted yet" : " is not the expected one";
            // For a local station this means that another program has taken its port, which it will leave.
            throw Error(target_.folder.empty() ? Error::Kind::Denied : Error::Kind::Unreachable,
                        "the certificate of " + address.text() + doubt + "; its fingerprint is " + offered);
        }
        exchange({FrameType::Login, encode(protocol::Login{target_.user, target_.password})});
    }

    Bytes exchange(const protocol::Frame& frame) {
        const auto until = deadline();
        channel_.send(protocol::serialize(frame), until);
        protocol::HeaderBytes headerBytes{};
        channel_.receive(headerBytes, until);
        const auto header = protocol::parseHeader(headerBytes, protocol::kMaxPayload);
        if (header.problem) {
            channel_.close();
            throw Error(Error::Kind::Refused, target_.name + ": " + header.problem);
        }
        Bytes payload(header.payloadSize);
        channel_.receive(payload, until);
        if (header.type == FrameType::Done) return payload;
        const auto failure = expect<protocol::Failure>(payload);
        throw Error(kindOf(failure.code), failure.message);
    }

    Target target_;
    std::chrono::milliseconds timeout_;
    Channel channel_;
};

Client::Client(Target target, std::chrono::milliseconds timeout)
    : session_(std::make_unique<Session>(std::move(target), timeout)) {}

Client::~Client() = default;

void Client::cancel() { session_->cancel(); }

protocol::UnitStatus Client::status() { return expect<protocol::UnitStatus>(session_->request(FrameType::Status)); }

void Client::download(std::span<const std::uint8_t> image) {
    if (image.size() > protocol::kMaxImageSize) {
        throw Error(Error::Kind::Refused, "the application is too large for a controller");
    }
    protocol::ImagePart part;
    part.imageSize = static_cast<std::uint32_t>(image.size());
    for (; part.offset < part.imageSize; part.offset += protocol::kImagePartSize) {
        const auto data = image.subspan(part.offset, std::min(protocol::kImagePartSize, part.imageSize - part.offset));
        part.data.assign(data.begin(), data.end());
        session_->request(FrameType::DownloadPart, encode(part));
    }
    session_->request(FrameType::DownloadCommit);
}

Bytes Client::fetchImage() {
    Bytes image;
    protocol::ImagePart wanted;
    while (true) {
        const auto part = expect<protocol::ImagePart>(session_->request(FrameType::FetchPart, encode(wanted)));
        image.insert(image.end(), part.data.begin(), part.data.end());
        if (image.size() >= part.imageSize) return image;
        if (part.data.empty() || part.imageSize > protocol::kMaxImageSize) malformedAnswer();
        wanted.application = part.application;
        wanted.offset = static_cast<std::uint32_t>(image.size());
    }
}

void Client::control(scan::RunCommand command, std::optional<std::uint32_t> core) {
    session_->request(FrameType::Control, encode(protocol::Control{command, core}));
}

std::vector<Bytes> Client::read(ApplicationId application, std::span<const Range> ranges) {
    auto reply = expect<protocol::Values>(session_->request(FrameType::Read, encodeAccess(application, ranges, {})));
    const auto fits = [](const Bytes& value, const Range& range) { return value.size() == range.size; };
    if (!std::ranges::equal(reply.values, ranges, fits)) malformedAnswer();
    return std::move(reply.values);
}

void Client::write(ApplicationId application, std::span<const Assignment> values) {
    session_->request(FrameType::Write, encodeAccess(application, {}, values));
}

void Client::force(ApplicationId application, std::span<const Assignment> values) {
    session_->request(FrameType::Force, encodeAccess(application, {}, values));
}

void Client::release(ApplicationId application, std::span<const Range> ranges) {
    session_->request(FrameType::Release, encodeAccess(application, ranges, {}));
}

void Client::releaseAll() { session_->request(FrameType::ReleaseAll); }

void Client::openRecording(const protocol::Recording& recording) {
    checkCount(recording.ranges.size());
    session_->request(FrameType::OpenRecording, encode(recording));
}

protocol::Records Client::fetchRecords(const protocol::RecordsWanted& wanted) {
    return expect<protocol::Records>(session_->request(FrameType::FetchRecords, encode(wanted)));
}

}  // namespace bumpless::link
