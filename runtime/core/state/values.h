#pragma once

#include <functional>

#include "runtime/core/protocol/refusals.h"
#include "runtime/core/state/cores.h"

namespace bumpless::state {

/// Reads, writes and forces the variables of cores that are scanning. Each kind of controller says how it reaches a
/// core. Only one thread at a time may change forces.
class Values {
public:
    using Refused = protocol::Refused;
    using Job = std::function<void(scan::Core&)>;

    struct Limits {
        std::size_t requestBytes = 0, forces = 0, forcedBytes = 0;
    };

    /// Refuses ranges that cannot be read with one request.
    Refused check(std::span<const scan::Range> ranges) const;
    Refused read(std::span<const scan::Range> ranges, std::vector<protocol::Bytes>& values);
    Refused write(std::span<const scan::Assignment> values);
    Refused force(std::span<const scan::Assignment> values);
    Refused release(std::span<const scan::Range> ranges);
    Refused releaseAll();

    virtual Forces forces() const = 0;
    /// While no core scans.
    void adoptForces(Forces forces);

protected:
    Values(const Cores& cores, Limits limits) : cores_(cores), limits_(limits) {}
    ~Values() = default;

    // No virtual function is defined in the source, which has no RTTI to give to the classes derived on Linux.

    /// These do a job between two scans of a core. The first only reads.
    virtual Refused look(std::size_t core, const Job& job) = 0;
    virtual Refused change(std::size_t core, const Job& job) { return look(core, job); }
    /// Gives a core `own`, which makes `all` the application's forces.
    virtual Refused swapForces(std::size_t core, Forces& own, [[maybe_unused]] const Forces& all) {
        return change(core, [&](scan::Core& each) { each.swapForces(own); });
    }
    virtual void keepForces(Forces forces) = 0;
    /// Follows the last change that a request makes.
    virtual void changed() {}

    virtual bool isStuck(std::size_t) const { return false; }
    /// How often a core has scanned; nothing unless it is going to scan again.
    virtual std::optional<std::uint64_t> scansOf(std::size_t core) = 0;
    /// Lets a moment pass, and tells the time by any steady clock.
    virtual Nanos pause() = 0;

private:
    Refused changeForces(std::span<const scan::Range> released, std::span<const scan::Assignment> added);
    void awaitScans(std::span<const scan::Assignment> values);

    const Cores& cores_;
    const Limits limits_;
};

}  // namespace bumpless::state
