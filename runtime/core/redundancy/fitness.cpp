#include "runtime/core/redundancy/fitness.h"

#include <tuple>

namespace bumpless::redundancy {
namespace {

/// Version 0.1 decides so, and its partner must come to the same result.
bool isFitterByFirstRule(const Heartbeat& one, const Heartbeat& other) {
    if (one.role == Role::Active) {
        return std::tie(one.holdsPlant, one.epoch, one.incumbent, other.name, one.incarnation) >
               std::tie(other.holdsPlant, other.epoch, other.incumbent, one.name, other.incarnation);
    }
    return std::tie(one.eligible, one.hasState, one.epoch, one.revision, other.name, one.incarnation) >
           std::tie(other.eligible, other.hasState, other.epoch, other.revision, one.name, other.incarnation);
}

/// A unit hears its rival's counts late, and they only rise. So both may stay for a moment, but never both give way.
auto rankOf(const Heartbeat& unit, const Heartbeat& rival) {
    const Credentials& own = *unit.credentials;
    // Within one run, the unit that got the plant last has the latest state.
    const bool sameRun = unit.hasState && rival.hasState && unit.run == rival.run;
    const bool comparable = own.age && rival.credentials->age;
    return std::tuple(unit.holdsPlant && own.hasDevices, unit.eligible, own.hasApplication,
                      comparable ? own.age->applications : 0, unit.hasState, sameRun && unit.holdsPlant,
                      sameRun ? unit.epoch : 0, sameRun && unit.incumbent, comparable ? own.age->changes : 0,
                      unit.activeSeconds, comparable && own.wasActive, unit.revision, std::string_view(rival.name),
                      unit.incarnation);
}

}  // namespace

bool hasApplication(const Heartbeat& unit) {
    return unit.credentials ? unit.credentials->hasApplication : unit.hasState || unit.revision > 0;
}

bool isFitter(const Heartbeat& one, const Heartbeat& other) {
    if (!one.credentials || !other.credentials) return isFitterByFirstRule(one, other);
    return rankOf(one, other) > rankOf(other, one);
}

bool givesWay(const Heartbeat& active, const Heartbeat& partner) {
    if (!partner.eligible || !hasApplication(partner)) return false;
    if (!hasApplication(active)) return true;
    const auto& own = active.credentials->age;
    return !active.holdsPlant && own && partner.credentials && partner.credentials->age &&
           partner.credentials->age->applications > own->applications;
}

Unfitness unfitnessOf(const Heartbeat* partner, const Heartbeat& active) {
    if (!partner) return Unfitness::Silent;
    if (!partner->eligible) return Unfitness::OnTrial;
    if (!active.synchronized) return Unfitness::NotSynchronized;
    const bool fewer = partner->credentials && partner->credentials->reached < active.credentials->reached;
    return fewer ? Unfitness::ReachesFewer : Unfitness::None;
}

}  // namespace bumpless::redundancy
