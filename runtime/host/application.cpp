#include "runtime/host/application.h"

#include <algorithm>
#include <chrono>
#include <iterator>
#include <map>
#include <utility>

#include "runtime/host/refusal.h"
#include "runtime/scan/fault_report.h"
#include "runtime/scan/sampler.h"

namespace bumpless::host {

using scan::Assignment;
using scan::CoreState;
using scan::Range;
using scan::RunCommand;

namespace {

using namespace std::chrono_literals;

// The watchdog outranks every core, so that no runaway loop can starve it.
constexpr int kWatchdogPriority = 90;
constexpr int kFastestCorePriority = 80;
constexpr auto kWatchdogTick = 10ms;
constexpr Nanos kLongestWaitForScan = 1000 * kMillisecond;

// Forces are copied twice in every scan.
constexpr std::size_t kMaxForces = 1024;
constexpr std::size_t kMaxForcedBytes = 64 << 10;

bool overlap(const Range& a, const Range& b) {
    return a.core == b.core && a.offset < b.offset + b.size && b.offset < a.offset + a.size &&
           (!a.bit || !b.bit || a.bit == b.bit);
}

std::vector<Range> rangesOf(std::span<const Assignment> values) {
    std::vector<Range> ranges;
    std::ranges::transform(values, std::back_inserter(ranges), &Assignment::range);
    return ranges;
}

std::vector<Assignment> ofCore(std::span<const Assignment> values, std::size_t core) {
    std::vector<Assignment> own;
    std::ranges::copy_if(values, std::back_inserter(own), [&](const auto& each) { return each.range.core == core; });
    return own;
}

}  // namespace

Application::Application(vm::Image image, const unit::Settings& settings)
    : image_(std::move(image)), shared_(image_.shared) {
    scan::Clock& clock = *this;
    for (const vm::Core& code : image_.cores) {
        runners_.emplace_back(code, shared_, clock, scan::Limits{settings.watchdogMs * kMillisecond}, epoch_);
        nameThread(runners_.back().thread.thread(), code.name);
    }
    watchdog_ = std::thread([this] { watch(); });
    nameThread(watchdog_, "watchdog");
    if (settings.realTime) tuneThreads();
}

Application::~Application() {
    // While the watchdog still runs, or an endless loop would never let go.
    control({RunCommand::Stop, {}});
    quit_ = true;
    watchdog_.join();
}

void Application::tuneThreads() {
    lockMemory();
    const bool guarded = makeRealTime(watchdog_, kWatchdogPriority);
    std::uint32_t index = 0;
    for (Runner& runner : runners_) {
        // Where cores have to share a processor, the faster one comes first.
        const auto faster = std::ranges::count_if(
            runners_, [&](const Runner& other) { return other.core.period() < runner.core.period(); });
        const int priority = std::max(1, kFastestCorePriority - static_cast<int>(faster));
        runner.cpu = pinThread(runner.thread.thread(), index++);
        runner.realTime = guarded && makeRealTime(runner.thread.thread(), priority);
    }
}

void Application::backOff() {
    // Sleeping rather than spinning lets a holder on the same processor finish.
    std::this_thread::sleep_for(20us);
}

void Application::watch() {
    while (!quit_) {
        std::this_thread::sleep_for(kWatchdogTick);
        for (Runner& runner : runners_) runner.core.watchdogTick(kWatchdogTick.count());
    }
}

std::vector<protocol::CoreStatus> Application::status() {
    const Forces all = forces();
    std::vector<protocol::CoreStatus> cores;
    for (Runner& runner : runners_) {
        const std::size_t index = cores.size();
        const scan::CoreReport report = runner.thread.report();
        cores.push_back({image_.cores[index].name, report.state, runner.core.period(), report.statistics,
                         report.sharedStale, runner.realTime, runner.cpu, std::nullopt, ofCore(all, index)});
        if (report.fault) cores.back().fault = scan::reportFault(image_, index, report.fault);
    }
    return cores;
}

void Application::launch(std::span<const std::uint32_t> stoppedCores) {
    epoch_ = monotonicNow();
    for (std::uint32_t core = 0; core < runners_.size(); ++core) {
        control({std::ranges::count(stoppedCores, core) > 0 ? RunCommand::Stop : RunCommand::Start, core});
    }
}

void Application::control(const protocol::Control& request) {
    if (request.command < RunCommand::Start || request.command > RunCommand::SingleScan) {
        throw Refusal("the controller does not know that run command");
    }
    if (request.core && *request.core >= runners_.size()) throw Refusal("the application has no such core");
    for (std::size_t index = 0; index < runners_.size(); ++index) {
        if (request.core && request.core != index) continue;
        runners_[index].thread.call([&](scan::Core& core) { core.command(request.command); });
    }
}

void Application::check(std::span<const Range> ranges) const {
    std::uint64_t total = 0;
    for (const Range& range : ranges) {
        if (range.core >= runners_.size() || !runners_[range.core].core.contains(range)) {
            throw Refusal("the request reaches outside the application's memory");
        }
        total += range.size;
    }
    if (total > protocol::kMaxAccessSize) {
        throw Refusal("one request can carry at most " + std::to_string(protocol::kMaxAccessSize) + " bytes of values");
    }
}

void Application::check(std::span<const Assignment> values) const {
    check(rangesOf(values));
    for (const auto& [range, value] : values) {
        if (value.size() != range.size) throw Refusal("a value does not have the size of its variable");
        if (range.offset < vm::kSystemSize || range.offset + range.size > image_.cores[range.core].writableSize) {
            throw Refusal("only variables can be changed");
        }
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
        runners_[entry.first].thread.call([&](scan::Core& core) {
            for (const std::size_t i : entry.second) core.read(ranges[i], values[i]);
        });
    }
    return values;
}

void Application::write(std::span<const Assignment> values) {
    check(values);
    const Forces forced = forces();
    for (const Assignment& value : values) {
        if (runners_[value.range.core].core.isSharedInput(value.range)) throw Refusal(scan::kSharedInputRefusal);
        if (std::ranges::any_of(forced, [&](const Assignment& each) { return overlap(each.range, value.range); })) {
            throw Refusal("a forced variable cannot be written; release it first");
        }
    }
    for (std::size_t index = 0; index < runners_.size(); ++index) {
        const auto own = ofCore(values, index);
        if (!own.empty()) runners_[index].thread.call([&](scan::Core& core) { core.write(own); });
    }
    awaitScans(values);
}

void Application::force(std::span<const Assignment> values) {
    check(values);
    changeForces(rangesOf(values), values);
    awaitScans(values);
}

void Application::release(std::span<const Range> ranges) {
    check(ranges);
    changeForces(ranges, {});
}

void Application::releaseAll() { changeForces(rangesOf(forces()), {}); }

void Application::setSampling(scan::Sampler& sampler, bool on) {
    runners_[sampler.ranges.front().core].thread.call(
        [&](scan::Core& core) { on ? core.attach(sampler) : core.detach(sampler); });
}

Application::Forces Application::forces() const {
    const std::lock_guard lock(forcesMutex_);
    return forces_;
}

void Application::changeForces(std::span<const Range> released, std::span<const Assignment> added) {
    const std::lock_guard changing(changingForces_);
    Forces next = forces();
    std::erase_if(next, [&](const Assignment& force) {
        return std::ranges::any_of(released, [&](const Range& range) { return overlap(range, force.range); });
    });
    next.insert(next.end(), added.begin(), added.end());
    std::size_t bytes = 0;
    for (const Assignment& force : next) bytes += force.range.size;
    if (next.size() > kMaxForces || bytes > kMaxForcedBytes) {
        throw Refusal("at most " + std::to_string(kMaxForces) + " variables, with " + std::to_string(kMaxForcedBytes) +
                      " bytes in all, can be forced");
    }
    for (std::size_t index = 0; index < runners_.size(); ++index) {
        if (std::ranges::count(released, index, &Range::core) == 0) continue;
        Forces own = ofCore(next, index);
        runners_[index].thread.call([&](scan::Core& core) { core.swapForces(own); });
    }
    const std::lock_guard lock(forcesMutex_);
    forces_ = std::move(next);
}

/// Without this a script that writes TRUE and then FALSE could lose the pulse between two scans.
void Application::awaitScans(std::span<const Assignment> values) {
    std::map<std::uint32_t, std::uint64_t> cycles;
    for (const Assignment& value : values) {
        cycles.try_emplace(value.range.core, runners_[value.range.core].thread.report().statistics.cycles);
    }
    const Nanos deadline = monotonicNow() + kLongestWaitForScan;
    for (const auto& [core, before] : cycles) {
        while (monotonicNow() < deadline) {
            const scan::CoreReport report = runners_[core].thread.report();
            if (report.state != CoreState::Running || report.statistics.cycles > before) break;
            std::this_thread::sleep_for(1ms);
        }
    }
}

}  // namespace bumpless::host
