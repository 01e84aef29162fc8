#pragma once

#include <memory>
#include <optional>
#include <string>

#include "runtime/core/message.h"
#include "runtime/core/protocol/frame.h"
#include "runtime/core/protocol/messages.h"

namespace bumpless::accounts {

class Door;

/// Who may make a request, and what the audit trail calls it.
struct Rule {
    protocol::Roles roles = 0;  ///< Any one of these; with none, every account.
    const char* action = "watch";
    Phrase doing = {};      ///< For a refusal: "may not ...".
    bool frequent = false;  ///< Scripts do it all day.
};

struct Caller {
    std::string user, address;
    protocol::Roles roles = 0;
};

/// What a program does for one client. It sees only the requests that their rules allow.
class Conversation {
public:
    /// What a request does, in words.
    using Deed = std::optional<Message>;

    virtual ~Conversation() = default;

    /// Throws Refusal for a request that has none.
    virtual Rule ruleFor(const protocol::Frame& request) const = 0;
    /// Throws to refuse. If it has set `deed` by then, that goes into the audit trail with the outcome.
    virtual protocol::Bytes serve(const protocol::Frame& request, const Caller& caller, Deed& deed) = 0;
};

protocol::Frame failure(const Message& message, protocol::Failure::Code code = protocol::Failure::Code::Refused);

/// Stands between one client and its conversation, whatever carries the frames: login, roles and the audit trail.
class Guard {
public:
    Guard(Door& door, const std::string& address, std::unique_ptr<Conversation> conversation);

    /// May wait for a hash, a core or the disk. The connection is to end after an answer unless loggedIn().
    protocol::Frame handle(const protocol::Frame& request);
    bool loggedIn() const { return loggedIn_; }
    const std::string& user() const { return caller_.user; }

private:
    void logIn(const protocol::Frame& request);
    void renewRoles();
    protocol::Bytes serve(const protocol::Frame& request);

    Door& door_;
    std::unique_ptr<Conversation> conversation_;
    Caller caller_;
    std::string salt_;  // of the password that it logged in with
    bool loggedIn_ = false;
};

}  // namespace bumpless::accounts
