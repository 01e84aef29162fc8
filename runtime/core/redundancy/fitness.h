#pragma once

// The one rule for which unit of a pair is to control. Both units apply it to the same two heartbeats.

#include "runtime/core/redundancy/heartbeat.h"

namespace bumpless::redundancy {

bool hasApplication(const Heartbeat& unit);

/// Whether `one` is to be active rather than `other`, when both are or neither is. The fitter unit is the one that is
/// controlling the plant, and then the one with the newest application and state.
bool isFitter(const Heartbeat& one, const Heartbeat& other);

/// Whether an active unit is to give way to a partner that is not active. One that controls the plant never is.
bool givesWay(const Heartbeat& active, const Heartbeat& partner);

/// Why an active unit must not hand over to its partner.
enum class Unfitness : std::uint8_t { None, Silent, OnTrial, NotSynchronized, ReachesFewer };

/// `partner` is null if it is silent.
Unfitness unfitnessOf(const Heartbeat* partner, const Heartbeat& active);

}  // namespace bumpless::redundancy
