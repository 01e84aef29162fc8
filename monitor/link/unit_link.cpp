#include "monitor/link/unit_link.h"

namespace bumpless::link {
namespace {

Error::Kind kindOf(protocol::Failure::Code code) {
    switch (code) {
    case protocol::Failure::Code::Denied: return Error::Kind::Denied;
    case protocol::Failure::Code::ApplicationChanged: return Error::Kind::ApplicationChanged;
    case protocol::Failure::Code::NotActive: return Error::Kind::NotActive;
    case protocol::Failure::Code::Forbidden: return Error::Kind::Forbidden;
    default: return Error::Kind::Refused;
    }
}

}  // namespace

void malformedAnswer() { throw Error(Error::Kind::Refused, "the controller's answer is malformed"); }

void UnitLink::logIn(const Target& target, const Address& address, Timeout timeout) try {
    name_ = target.name;
    const std::string offered = channel_.open(address, std::chrono::steady_clock::now() + timeout);
    // The password goes only to the controller that it belongs to.
    if (offered != target.fingerprint) {
        const std::string doubt =
            target.fingerprint.empty() ? " is not trusted yet" : " is not the expected one, so no password was sent";
        // For a local station this means that another program has taken its port, which it will leave.
        throw Error(target.folder.empty() ? Error::Kind::Denied : Error::Kind::Unreachable,
                    "the certificate of " + address.text() + doubt + "; its fingerprint is " + offered);
    }
    exchange({protocol::FrameType::Login, protocol::encode(protocol::Login{target.user, target.password})}, timeout);
} catch (const Error&) {
    channel_.close();
    throw;
}

protocol::Bytes UnitLink::exchange(const protocol::Frame& request, Timeout timeout, const Channel::GiveUp& giveUp) {
    if (request.payload.size() > protocol::kMaxPayload) throw Error(Error::Kind::Refused, "the request is too large");
    const auto until = std::chrono::steady_clock::now() + timeout;
    channel_.send(protocol::serialize(request), until);
    protocol::HeaderBytes headerBytes{};
    channel_.receive(headerBytes, until, giveUp);
    const auto header = protocol::parseHeader(headerBytes, protocol::kMaxPayload);
    if (header.problem) {
        channel_.close();
        throw Error(Error::Kind::Refused, name_ + ": " + header.problem);
    }
    protocol::Bytes payload(header.payloadSize);
    channel_.receive(payload, until, giveUp);
    if (header.type == protocol::FrameType::Done) return payload;
    const auto failure = expect<protocol::Failure>(payload);
    throw Error(kindOf(failure.code), failure.message);
}

}  // namespace bumpless::link
