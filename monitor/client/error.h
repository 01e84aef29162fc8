#pragma once

#include "runtime/core/message_error.h"

namespace bumpless::client {

/// Why talking to a controller failed. `what()` is a sentence for the user.
class Error : public MessageError {
public:
    enum class Kind {
        BadTarget,           ///< Not a station folder or an address.
        Unreachable,         ///< No connection, a lost one or a timeout. Trying again may help.
        Denied,              ///< Wrong credentials, or not the expected certificate.
        Refused,             ///< The controller would not do it. The connection stays open.
        ApplicationChanged,  ///< The request was meant for another application. The connection stays open.
        Cancelled,
        NotActive,       ///< Only the active unit of a pair does that. A target with both addresses finds it.
        Forbidden,       ///< The account lacks the role. The connection stays open.
        UnknownRequest,  ///< The controller is of another kind or age. The connection stays open.
    };

    Error(Kind kind, const Message& message) : MessageError(message), kind_(kind) {}
    Kind kind() const { return kind_; }

private:
    Kind kind_;
};

}  // namespace bumpless::client
