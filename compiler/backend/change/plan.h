#pragma once

#include <span>
#include <string>
#include <vector>

#include "runtime/core/message.h"
#include "runtime/core/protocol/messages.h"

namespace bumpless::change {

enum class Fate : std::uint8_t { Reset, Removed, Added, Kept };

constexpr const char* toString(Fate fate) {
    switch (fate) {
    case Fate::Reset: return "reset";
    case Fate::Removed: return "removed";
    case Fate::Added: return "added";
    case Fate::Kept: return "kept";
    }
    return "unknown";
}

struct Entry {
    Fate fate = Fate::Kept;
    std::string name;  ///< With its resource if there are several; [*] stands for every element of an array.
    std::string type;
    Message detail;  ///< Why it is reset.
};

/// An online change from one application to another.
struct Change {
    protocol::Bytes file;  ///< The other one.
    protocol::ChangePlan plan;
    std::vector<Entry> entries;  ///< What loses its value first.
    std::vector<Message> notes;  ///< What else changes: cores, tasks and I/O.
    bool identical = false;

    std::size_t count(Fate fate) const;
    /// Such as "12 kept, 1 added, 0 removed, 2 reset".
    Message summary() const;
};

/// From two image files. A variable keeps its value if its resource, name and type stay; within a structure or block
/// that holds for each member. Throws std::runtime_error with the reason if no such change can be made.
Change planChange(std::span<const std::uint8_t> running, protocol::Bytes next);

/// Why a unit would refuse the change now, given its forces and the values of the plan's pointers; empty if it would
/// not.
Message obstacleTo(const Change& change, const protocol::UnitStatus& unit, std::span<const protocol::Bytes> pointers);

}  // namespace bumpless::change
