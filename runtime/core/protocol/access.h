#pragma once

// The messages about accounts and the audit trail. Times are in milliseconds since 1970, UTC, by the unit's clock.

#include "runtime/core/message.h"
#include "runtime/core/protocol/messages.h"

namespace bumpless::protocol {

struct Account {
    std::string name;
    Roles roles = 0;
    bool generated = false;      ///< Its password is the random one that the station was created with.
    std::int64_t changedAt = 0;  ///< 0 if it is as the station was created.
    std::string changedBy = {};
};

struct AccountList {
    std::vector<Account> accounts;
    bool partnerBehind = false;  ///< The other unit of the pair has not confirmed that it has the same.
};

struct AccountChange {
    enum class Kind : std::uint8_t { Add = 0, Change = 1, Remove = 2 };

    Kind kind = Kind::Add;
    std::string name;
    // What is absent from a Change stays.
    std::optional<Roles> roles = {};
    std::optional<std::string> password = {};
};

/// Of the account that asks.
struct PasswordChange {
    std::string current, next;
};

struct AuditEntry {
    std::int64_t time = 0;
    std::string user, address;
    std::string action;  ///< One word, such as "write".
    Message detail = {};
    Message refusal = {};  ///< Empty if it was done.
};

struct AuditWanted {
    std::int64_t from = 0;
    std::uint64_t cursor = 0;  ///< The last page's `next`.
};

struct AuditPage {
    std::vector<AuditEntry> entries;  ///< The pages are in no order of time.
    std::uint64_t next = 0;           ///< 0 after the last page.
    Message problem;                  ///< Why entries are missing, if some are.
};

/// What makes a unit a part of its station, each as the text of its file.
struct Identity {
    std::string settings, privateKey, certificate, trustedKeys, accounts;
};

struct Acknowledgement {
    std::string alarm;
};

/// Such as "operator".
inline Phrase roleName(Roles one) {
    return one == kOperator     ? phrase("operator")
           : one == kEngineer   ? phrase("engineer")
           : one == kMaintainer ? phrase("maintainer")
                                : phrase("administrator");
}

inline std::vector<Roles> eachOf(Roles roles) {
    std::vector<Roles> each;
    for (Roles role = 1; role <= kAllRoles; role *= 2) {
        if ((roles & role) != 0) each.push_back(role);
    }
    return each;
}

inline Message roleNames(Roles roles, const char* separator = ", ") {
    std::vector<Message> names;
    for (const Roles role : eachOf(roles)) names.push_back(roleName(role));
    return joined(std::move(names), separator);
}

}  // namespace bumpless::protocol
