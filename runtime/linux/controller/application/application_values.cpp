// The part of Application that reads, writes and forces variables.

#include <algorithm>
#include <chrono>
#include <map>
#include <utility>

#include "runtime/core/scan/sampler.h"
#include "runtime/linux/controller/application/application.h"
#include "runtime/linux/controller/refusal.h"
#include "runtime/linux/partner/change_queue.h"
#include "runtime/linux/partner/checkpoint.h"

namespace bumpless::controller {

using scan::Assignment;
using scan::CoreState;
using scan::Range;
using state::rangesOf;

namespace {

using namespace std::chrono_literals;

constexpr Nanos kLongestWaitForScan = 1000 * kMillisecond;
constexpr std::uint32_t kStuckAfterMs = 2000;

}  // namespace

void Application::check(std::span<const Range> ranges) const {
    refuseIf(cores_.obstacleToRead(ranges, protocol::kMaxValueBytes));
    for (const Range& range : ranges) {
        if (runners_[range.core].busyMs() >= kStuckAfterMs) refuseStuck(range.core);
    }
}

std::vector<protocol::Bytes> Application::read(std::span<const Range> ranges) {
    check(ranges);
    std::vector<protocol::Bytes> values;
    std::map<std::uint32_t, std::vector<std::size_t>> byCore;
    for (const Range& range : ranges) {
        byCore[range.core].push_back(values.size());
        values.emplace_back(range.size);
    }
    for (const auto& entry : byCore) {
        call(entry.first, [&](scan::Core& core) {
            for (const std::size_t i : entry.second) core.read(ranges[i], values[i]);
        });
    }
    return values;
}

void Application::write(std::span<const Assignment> values) {
    refuseIf(cores_.obstacleToWrite(values, protocol::kMaxValueBytes, forces()));
    for (std::size_t index = 0; index < runners_.size(); ++index) {
        const auto own = ofCore(values, index);
        if (!own.empty()) change(index, [&](scan::Core& core) { core.write(own); });
    }
    awaitStandby();
    awaitScans(values);
}

void Application::force(std::span<const Assignment> values) {
    refuseIf(cores_.obstacleToForce(values, protocol::kMaxValueBytes));
    changeForces(rangesOf(values), values);
    awaitScans(values);
}

void Application::release(std::span<const Range> ranges) {
    check(ranges);
    changeForces(ranges, {});
}

void Application::releaseAll() { changeForces(rangesOf(forces()), {}); }

void Application::setSampling(scan::Sampler& sampler, bool on) {
    // This one cannot give up, or the core would be left with a sampler that is gone.
    const auto job = [&](scan::Core& core) { on ? core.attach(sampler) : core.detach(sampler); };
    while (!runners_[sampler.ranges.front().core].thread.call(job, kLongestWaitForScan)) {
    }
}

Application::Forces Application::forces() const {
    const std::lock_guard lock(forcesMutex_);
    return forces_;
}

void Application::changeForces(std::span<const Range> released, std::span<const Assignment> added) {
    Forces next = forces();
    refuseIf(state::changeForces(next, released, added, kMaxForces, kMaxForcedBytes));
    for (std::size_t index = 0; index < runners_.size(); ++index) {
        if (std::ranges::count(released, index, &Range::core) == 0) continue;
        // Core by core, so that the list is true even if one of them is stuck.
        Forces own = ofCore(next, index), all = state::withCore(forces(), index, own);
        protocol::Bytes entry;
        redundancy::writeForces(entry, all);
        change(index, [&](scan::Core& core) {
            core.swapForces(own);
            if (!pair_.queue) return;
            if (checkpoint_) checkpoint_->write(runners_.size(), entry);
            pair_.queue->append(entry.size(),
                                [&](protocol::Bytes& out) { out.insert(out.end(), entry.begin(), entry.end()); });
        });
        const std::lock_guard lock(forcesMutex_);
        forces_ = std::move(all);
    }
    awaitStandby();
}

void Application::adoptForces(const Hold& hold, Forces forces) {
    for (std::size_t index = 0; index < runners_.size(); ++index) {
        Forces own = ofCore(forces, index);
        hold.core(index).swapForces(own);
    }
    const std::lock_guard lock(forcesMutex_);
    forces_ = std::move(forces);
}

/// Without this a script that writes TRUE and then FALSE could lose the pulse between two scans.
void Application::awaitScans(std::span<const Assignment> values) {
    std::map<std::uint32_t, std::uint64_t> cycles;
    for (const Assignment& value : values) {
        cycles.try_emplace(value.range.core, runners_[value.range.core].thread.report().statistics.cycles);
    }
    const Nanos deadline = os::monotonicNow() + kLongestWaitForScan;
    for (const auto& [core, before] : cycles) {
        while (os::monotonicNow() < deadline) {
            const scan::CoreReport report = runners_[core].thread.report();
            if (duty_ != Duty::Lead || report.state != CoreState::Running || report.statistics.cycles > before) break;
            std::this_thread::sleep_for(1ms);
        }
    }
}

}  // namespace bumpless::controller
