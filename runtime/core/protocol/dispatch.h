#pragma once

// The requests that every kind of controller serves.

#include <span>

#include "runtime/core/protocol/refusals.h"

namespace bumpless::protocol {

template <class Answer>
Frame done(const Answer& answer) {
    return {FrameType::Done, encode(answer)};
}

inline Frame outcome(const Refused& refused) { return refused ? Frame{FrameType::Failed, encode(*refused)} : Frame{}; }

/// Answers FetchPart from the file that is wanted. `running` is 0 if there is no application.
Frame partOfImage(const ImagePart& wanted, ApplicationId running, std::span<const std::uint8_t> file,
                  std::uint32_t partSize);

/// Refuses a part that does not go on from the `received` bytes of a download of `size`.
Refused checkPart(const ImagePart& part, std::uint32_t size, std::size_t received);

/// Decodes a request, and calls the member of `server` for it, which gives the answer. Gives nothing for a request
/// that only some controllers know. It is a template so that a server may throw where there are exceptions.
template <class Server>
std::optional<Frame> dispatch(Server& server, FrameType type, std::span<const std::uint8_t> payload) {
    const auto with = [&]<class Request>(Frame (Server::*serve)(const Request&)) {
        const auto request = decode<Request>(payload);
        return request ? (server.*serve)(*request) : outcome(malformedRequest());
    };
    switch (type) {
    case FrameType::Status: return server.status();
    case FrameType::FetchPart: return with(&Server::fetchPart);
    case FrameType::DownloadPart: return with(&Server::receivePart);
    case FrameType::DownloadCommit: return with(&Server::install);
    case FrameType::ChangeCommit: return with(&Server::changeOnline);
    case FrameType::Restart: return with(&Server::restart);
    case FrameType::Control: return with(&Server::control);
    case FrameType::Read: return with(&Server::read);
    case FrameType::Write: return with(&Server::write);
    case FrameType::Force: return with(&Server::force);
    case FrameType::Release: return with(&Server::release);
    case FrameType::ReleaseAll: return server.releaseAll();
    case FrameType::OpenRecording: return with(&Server::openRecording);
    case FrameType::FetchRecords: return with(&Server::fetchRecords);
    default: return std::nullopt;
    }
}

}  // namespace bumpless::protocol
