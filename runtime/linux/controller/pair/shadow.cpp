#include "runtime/linux/controller/pair/shadow.h"

#include <algorithm>
#include <chrono>
#include <set>
#include <utility>

#include "runtime/core/scan/fault_report.h"
#include "runtime/linux/controller/refusal.h"

namespace bumpless::controller {
namespace {

constexpr Nanos kLongestRun = 10'000 * kMillisecond;
constexpr std::size_t kLongestQueue = 16;
/// Stands in for the watchdog, as in the simulation.
constexpr std::uint64_t kBudget = 50'000'000;
constexpr std::size_t kLongestValue = 8;

}  // namespace

protocol::ShadowRun Shadow::run(Application& application, std::uint32_t scans,
                                const std::function<bool()>& undisturbed) {
    const std::lock_guard running(running_);
    {
        const std::lock_guard lock(mutex_);
        begun_.clear();
        finished_.clear();
    }
    wanted_ = &application;
    const std::shared_ptr<void> ending(nullptr, [this](void*) { wanted_ = nullptr; });

    protocol::ShadowRun result;
    std::vector<std::uint32_t> counts(application.image().cores.size());
    std::set<std::pair<std::size_t, std::size_t>> seen;
    const auto behind = [&](std::uint32_t goal) -> std::optional<std::string> {
        const auto cores = application.status();
        for (std::size_t i = 0; i < cores.size(); ++i) {
            if (cores[i].state == scan::CoreState::Running && cores[i].period > 0 &&
                cores[i].period <= protocol::kSlowestShadowedCore && counts[i] < goal)
                return cores[i].name;
        }
        return std::nullopt;
    };
    for (const Nanos deadline = os::monotonicNow() + kLongestRun; os::monotonicNow() < deadline && behind(scans);) {
        if (!undisturbed()) throw Refusal(msg("the standby lost the active unit's state during the shadow run"));
        if (const auto scan = take()) {
            compare(application, *scan, result);
            ++counts[scan->core];
            seen.emplace(scan->core, scan->task);
            if (!result.passed()) return result;
        } else {
            std::this_thread::sleep_for(std::chrono::milliseconds(1));
        }
    }
    if (const auto core = behind(1)) throw Refusal(msg("no scan of %1 could be compared in time", *core));
    if (result.scans == 0 &&
        !std::ranges::count(application.status(), scan::CoreState::Running, &protocol::CoreStatus::state))
        return result;
    const std::vector<bytecode::Core>& cores = application.image().cores;
    for (std::size_t core = 0; core < cores.size(); ++core) {
        for (std::size_t task = 0; task < cores[core].tasks.size(); ++task) {
            if (!seen.contains({core, task}))
                result.uncompared.push_back(cores[core].name + "." + cores[core].tasks[task].name);
        }
    }
    return result;
}

void Shadow::observe(const Application& application, const redundancy::CoreChange& change, const scan::Core& core) {
    if (wanted_ != &application) return;
    const std::lock_guard lock(mutex_);
    const auto memory = core.variables();
    auto begun = begun_.extract(change.core);
    if (change.taskAboutToRun) {
        if (finished_.size() >= kLongestQueue) return;
        begun_[change.core] = {change.core, *change.taskAboutToRun, {memory.begin(), memory.end()}, {}, core.forces()};
    } else if (begun && !change.progress.fault) {
        begun.mapped().after.assign(memory.begin(), memory.end());
        finished_.push_back(std::move(begun.mapped()));
    }
}

std::optional<Shadow::Scan> Shadow::take() {
    const std::lock_guard lock(mutex_);
    if (finished_.empty()) return std::nullopt;
    Scan scan = std::move(finished_.front());
    finished_.pop_front();
    return scan;
}

void Shadow::compare(Application& application, const Scan& scan, protocol::ShadowRun& result) {
    const bytecode::Image& image = application.image();
    const bytecode::Core& code = image.cores[scan.core];
    const bytecode::Engine& engine = *application.cores().runners()[scan.core].loaded.engine;
    protocol::Bytes memory = engine.newMemory();
    std::ranges::copy(scan.before, memory.begin());
    ++result.scans;
    if (const bytecode::Fault fault =
            engine.run({&code, memory.data(), nullptr, nullptr, kBudget}, code.tasks[scan.task].routine)) {
        result.fault = scan::reportFault(image, scan.core, fault).text();
        return;
    }
    scan::store(scan.forces, memory);
    const auto [theirs, ours] = std::ranges::mismatch(scan.after, memory);
    if (theirs == scan.after.end()) return;
    const auto size = static_cast<std::uint32_t>(std::min<std::size_t>(kLongestValue, scan.after.end() - theirs));
    result.difference = {{scan.core, static_cast<std::uint32_t>(theirs - scan.after.begin()), size},
                         {theirs, theirs + size},
                         {ours, ours + size}};
}

}  // namespace bumpless::controller
