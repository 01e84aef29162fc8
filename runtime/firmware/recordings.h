#pragma once

#include <memory>
#include <vector>

#include "runtime/core/state/recording.h"
#include "runtime/firmware/application.h"

namespace bumpless::firmware {

/// The board's recordings, which outlive applications but not a reset.
class Recordings {
public:
    /// Hands them on to an application that is held. See state::Recording::follow.
    void follow(Application& next, const state::Relocation& relocate);

    Problem open(Application& application, const protocol::Recording& wanted);
    protocol::Records fetch(const protocol::RecordsWanted& wanted);

private:
    using Entries = std::vector<std::unique_ptr<state::Recording>>;

    Entries::iterator find(const std::string& name);
    Problem drop(Application& application, Entries::iterator entry);
    bool dropIdlest(Application& application);

    Entries entries_;
};

}  // namespace bumpless::firmware
