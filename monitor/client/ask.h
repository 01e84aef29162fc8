#pragma once

#include "monitor/client/client.h"
#include "monitor/client/unit_connection.h"
#include "runtime/core/message.h"

namespace bumpless::client {

/// A request that a microcontroller, or older system software, does not know.
template <class Answer>
Answer askAboutAccess(Client& client, protocol::FrameType type, Bytes payload = {}) try {
    return expect<Answer>(client.request(type, std::move(payload)));
} catch (const Error& error) {
    if (error.kind() != Error::Kind::UnknownRequest) throw;
    throw Error(Error::Kind::Refused,
                msg("this controller's system software has no named accounts and no audit trail"));
}

}  // namespace bumpless::client
