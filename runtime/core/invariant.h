#pragma once

namespace bumpless {

/// Says which, and aborts. A runtime meets an abort with a takeover, or with safe outputs if it has no standby.
[[noreturn]] void breakInvariant(const char* statement);

/// For what only a fault of ours can make false, never an input. It is checked in every build.
inline void invariant(bool holds, const char* statement) {
    if (!holds) [[unlikely]]
        breakInvariant(statement);
}

}  // namespace bumpless
