#pragma once

#include <deque>
#include <mutex>

#include "monitor/client/unit_connection.h"
#include "runtime/core/message.h"

namespace bumpless::client {

/// Keeps a link to each unit of a station, and sends requests to the one that is in control.
class Router {
public:
    using Ask = std::function<protocol::Bytes(const protocol::Frame&)>;
    enum class Repeat {
        Freely,        ///< Carrying it out twice does no harm.
        IfNotBegun,    ///< Only a unit's refusal that it is not active shows that.
        NeverAbandon,  ///< Likewise, and the partner's becoming active is no reason to stop waiting.
    };

    Router(Target target, UnitConnection::Timeout timeout);

    /// Has `talk` exchange its requests with one unit, and begins it again with the other if need be.
    void run(Repeat repeat, const std::function<void(const Ask&)>& talk);
    protocol::UnitStatus status();
    std::vector<protocol::UnitStatus> units();
    void cancel();
    bool isSerial() const { return target_.isSerial(); }

private:
    void refresh();
    std::optional<protocol::UnitStatus> look(std::size_t unit, UnitConnection::Timeout timeout);
    protocol::UnitStatus seek();
    bool anotherInControl();
    [[noreturn]] void unreachable() const;

    Target target_;
    const UnitConnection::Timeout timeout_;
    std::mutex mutex_;  // for cancel(), against links_ growing
    bool cancelled_ = false;
    std::deque<UnitConnection> connections_;
    std::size_t chosen_ = 0;
    std::chrono::steady_clock::time_point confirmedAt_;
    Message causes_;
};

}  // namespace bumpless::client
