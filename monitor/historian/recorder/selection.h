#pragma once

// From the names that a user gives to what a controller samples.

#include <span>

#include "compiler/backend/symbols/names.h"
#include "monitor/historian/archive/records.h"
#include "runtime/core/message.h"
#include "runtime/core/protocol/messages.h"

namespace bumpless::client {
class Client;
}

namespace bumpless::trends {

/// A period that stands for the fastest task among the variables' cores.
inline constexpr Time kEveryScan = 0;

/// Whether it is one number, BOOL, time or enumeration.
bool isRecordable(const symbols::Type& type);

/// The full names of an array's elements or a structure's members, up to `limit` of them.
std::vector<std::string> partsOf(const symbols::Place& place, std::size_t limit);

struct Selection {
    Layout layout;
    std::vector<protocol::Range> ranges;
    std::vector<Message> problems;  ///< One for each name that cannot be recorded.
};

/// What a unit runs.
struct Program {
    /// Throws if it has no application.
    explicit Program(client::Client& client);

    /// An array or a structure stands for all its recordable parts.
    Selection select(std::span<const std::string> names, Time period) const;

    protocol::ApplicationId identity = 0;
    symbols::Symbols symbols;
    std::vector<Time> scanPeriods;  ///< For each core.
};

}  // namespace bumpless::trends
