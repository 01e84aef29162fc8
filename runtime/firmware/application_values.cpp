// The part of Application that reads, writes and forces variables.

#include <algorithm>
#include <utility>

#include "runtime/core/state/retained.h"
#include "runtime/firmware/application.h"
#include "runtime/firmware/cpu.h"
#include "runtime/firmware/memory.h"
#include "runtime/firmware/runner.h"

namespace bumpless::firmware {

using scan::Assignment;
using scan::Range;

namespace {

constexpr Nanos kLongestWaitForScan = 1000 * kMillisecond;
constexpr std::uint32_t kRetainPatienceMs = 200;
/// Every status carries them over the line.
constexpr std::size_t kMaxForces = 64, kMaxForcedBytes = 1024;

bool touches(std::span<const Range> ranges, std::size_t core) {
    return std::ranges::count(ranges, core, &Range::core) > 0;
}

}  // namespace

Problem Application::checkReadable(std::span<const Range> ranges) const {
    return cores_.obstacleToRead(ranges, memory::requestLimit());
}

Problem Application::read(std::span<const Range> ranges, std::vector<protocol::Bytes>& values) {
    Problem problem = checkReadable(ranges);
    if (!problem.empty()) return problem;
    for (const Range& range : ranges) values.emplace_back(range.size);
    for (std::size_t index = 0; problem.empty() && index < cores_.list.size(); ++index) {
        if (!touches(ranges, index)) continue;
        problem = call(index, [&](scan::Core& core) {
            for (std::size_t i = 0; i < ranges.size(); ++i) {
                if (ranges[i].core == index) core.read(ranges[i], values[i]);
            }
        });
    }
    return problem;
}

Problem Application::write(std::span<const Assignment> values) {
    Problem problem = cores_.obstacleToWrite(values, memory::requestLimit(), forces_);
    for (std::size_t index = 0; problem.empty() && index < cores_.list.size(); ++index) {
        const auto own = state::ofCore(values, index);
        if (!own.empty()) problem = call(index, [&](scan::Core& core) { core.write(own); });
    }
    if (problem.empty()) awaitScans(values);
    return problem;
}

Problem Application::force(std::span<const Assignment> values) {
    Problem problem = cores_.obstacleToForce(values, memory::requestLimit());
    if (problem.empty()) problem = changeForces(state::rangesOf(values), values);
    if (problem.empty()) awaitScans(values);
    return problem;
}

Problem Application::release(std::span<const Range> ranges) {
    const Problem problem = checkReadable(ranges);
    return problem.empty() ? changeForces(ranges, {}) : problem;
}

Problem Application::releaseAll() { return changeForces(state::rangesOf(forces_), {}); }

Problem Application::changeForces(std::span<const Range> released, std::span<const Assignment> added) {
    state::Forces next = forces_;
    Problem problem = state::changeForces(next, released, added, kMaxForces, kMaxForcedBytes);
    // Core by core, so that the list is true even if one of them is stuck.
    for (std::size_t index = 0; problem.empty() && index < cores_.list.size(); ++index) {
        if (!touches(released, index)) continue;
        state::Forces own = state::ofCore(next, index), all = state::withCore(forces_, index, own);
        problem = call(index, [&](scan::Core& core) { core.swapForces(own); });
        if (problem.empty()) forces_ = std::move(all);
    }
    return problem;
}

/// Without this a script that writes TRUE and then FALSE could lose the pulse between two scans.
void Application::awaitScans(std::span<const Assignment> values) const {
    const Nanos deadline = board::now() + kLongestWaitForScan;
    const std::vector<Range> ranges = state::rangesOf(values);
    for (unsigned index = 0; index < cores_.list.size(); ++index) {
        const std::uint64_t before = Runner::of(index).report().statistics.cycles;
        while (touches(ranges, index) && board::now() < deadline) {
            const scan::CoreReport report = Runner::of(index).report();
            if (report.state != scan::CoreState::Running || report.statistics.cycles > before) break;
            cpu::idle();
        }
    }
}

void Application::collectRetained(state::RetainedData& data) {
    data.collect(
        image_, [this] { return now(); },
        [&](std::uint32_t index, const std::function<void(scan::Core&)>& job) {
            return Runner::of(index).call([&] { job(*cores_.list[index]); }, kRetainPatienceMs);
        });
}

}  // namespace bumpless::firmware
