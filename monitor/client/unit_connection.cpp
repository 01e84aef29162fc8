#include "monitor/client/unit_connection.h"

#include <algorithm>

namespace bumpless::client {
namespace {

Error::Kind kindOf(const protocol::Failure& failure) {
    switch (failure.code) {
    case protocol::Failure::Code::UnknownRequest: return Error::Kind::UnknownRequest;
    case protocol::Failure::Code::Denied: return Error::Kind::Denied;
    case protocol::Failure::Code::ApplicationChanged: return Error::Kind::ApplicationChanged;
    case protocol::Failure::Code::NotActive: return Error::Kind::NotActive;
    case protocol::Failure::Code::Forbidden: return Error::Kind::Forbidden;
    default: break;
    }
    // Releases from before that code sent only these words, and no arguments with them.
    const Message& said = failure.message;
    const bool isUnknown =
        said.arguments().empty() && said.english().find("does not know request") != std::string::npos;
    return isUnknown ? Error::Kind::UnknownRequest : Error::Kind::Refused;
}

}  // namespace

void malformedAnswer() { throw Error(Error::Kind::Refused, msg("the controller's answer is malformed")); }

void UnitConnection::close() {
    channel_.close();
    serial_.close();
}

void UnitConnection::cancel() {
    channel_.cancel();
    serial_.cancel();
}

void UnitConnection::logIn(const Target& target, const UnitAddress& address, Timeout timeout) try {
    name_ = target.name;
    if (address.isSerial()) {
        serial_.open(address);
        exchange({protocol::FrameType::Login}, timeout);  // only to learn that it answers
        return;
    }
    const std::string offered = channel_.open(address, std::chrono::steady_clock::now() + timeout);
    // The password goes only to the controller that it belongs to.
    if (offered != target.fingerprint) {
        // For a local station this means that another program has taken its port, which it will leave.
        throw Error(
            target.folder.empty() ? Error::Kind::Denied : Error::Kind::Unreachable,
            target.fingerprint.empty()
                ? msg("the certificate of %1 is not trusted yet; its fingerprint is %2", address.text(), offered)
                : msg("the certificate of %1 is not the expected one, so no password was sent; its fingerprint is %2",
                      address.text(), offered));
    }
    exchange({protocol::FrameType::Login, protocol::encode(protocol::Login{target.user, target.password})}, timeout);
} catch (const Error&) {
    close();
    throw;
}

protocol::Bytes UnitConnection::exchange(const protocol::Frame& request, Timeout timeout,
                                         const Channel::GiveUp& giveUp) {
    if (request.payload.size() > protocol::kMaxPayload)
        throw Error(Error::Kind::Refused, msg("the request is too large"));
    const protocol::Bytes bytes = protocol::serialize(request);
    protocol::Frame answer = serial_.isOpen() ? overSerial(bytes, timeout) : overChannel(bytes, timeout, giveUp);
    if (answer.type == protocol::FrameType::Done) return std::move(answer.payload);
    const auto failure = expect<protocol::Failure>(answer.payload);
    const Error::Kind kind = kindOf(failure);
    const bool isUpkeep =
        request.type >= protocol::FrameType::Activate && request.type <= protocol::FrameType::AssumeIdentity;
    throw Error(kind,
                kind == Error::Kind::UnknownRequest && isUpkeep
                    ? msg("the unit's system software is too old for this; switch over to a newer unit, or upgrade")
                    : failure.message);
}

protocol::Frame UnitConnection::overChannel(const protocol::Bytes& request, Timeout timeout,
                                            const Channel::GiveUp& giveUp) {
    const auto until = std::chrono::steady_clock::now() + timeout;
    channel_.send(request, until);
    protocol::HeaderBytes headerBytes{};
    channel_.receive(headerBytes, until, giveUp);
    const protocol::Header header = accept(headerBytes);
    protocol::Frame answer{header.type, protocol::Bytes(header.payloadSize)};
    channel_.receive(answer.payload, until, giveUp);
    return answer;
}

protocol::Frame UnitConnection::overSerial(const protocol::Bytes& request, Timeout timeout) {
    const protocol::Bytes answer = serial_.exchange(request, timeout);
    protocol::HeaderBytes headerBytes{};
    if (answer.size() < headerBytes.size()) malformedAnswer();
    std::copy_n(answer.begin(), headerBytes.size(), headerBytes.begin());
    return {accept(headerBytes).type, {answer.begin() + headerBytes.size(), answer.end()}};
}

protocol::Header UnitConnection::accept(const protocol::HeaderBytes& bytes) {
    const auto header = protocol::parseHeader(bytes, protocol::kMaxPayload);
    if (!header.problem) return header;
    close();
    throw Error(Error::Kind::Refused, msg("%1: %2", name_, header.problem));
}

}  // namespace bumpless::client
