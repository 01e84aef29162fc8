#include "tests/support/engines/comparison.h"

#include <algorithm>
#include <utility>

#include "runtime/core/bytecode/scalars.h"
#include "runtime/engines/engines.h"

namespace bumpless::test {
namespace {

struct Runner {
    const char* name;
    const bytecode::Engine* engine;
    std::vector<std::uint8_t> memory;
    bytecode::Fault fault = {};

    void scan(const bytecode::Core& core, const bytecode::Task& task, std::int64_t now, std::uint64_t budget) {
        bytecode::store(&memory[bytecode::kNowOffset], now);
        const bytecode::Machine machine{&core, memory.data(), nullptr, nullptr, budget};
        fault = engine ? engine->run(machine, task.routine) : bytecode::run(machine, task.routine);
    }

    std::string outcome() const {
        return std::string(describe(fault.kind).text) + " at word " + std::to_string(fault.pc);
    }
};

std::string differenceOf(const Runner& a, const Runner& b, std::uint32_t size) {
    const std::string names = std::string(a.name) + " and " + b.name + " give ";
    if (a.outcome() != b.outcome()) return names + a.outcome() + " and " + b.outcome();
    if (std::memcmp(a.memory.data(), b.memory.data(), size) == 0) return {};
    const auto [ours, theirs] = std::ranges::mismatch(a.memory, b.memory);
    return names + std::to_string(*ours) + " and " + std::to_string(*theirs) + " at byte " +
           std::to_string(ours - a.memory.begin());
}

/// An engine with tracking, which follows one without.
class Tracked {
public:
    Tracked(const char* name, const bytecode::Core& core, native::EngineKind kind)
        : core_(core),
          loaded_(native::loadEngine(core, kind, bytecode::Tracking::On)),
          runner_{name, loaded_.engine.get(), loaded_.engine->newMemory()} {}

    /// Repeats the scan that `leader` has made, and returns what is wrong.
    std::string follow(const Runner& leader, const bytecode::Task& task, std::int64_t now, std::uint64_t budget) {
        const bytecode::CardPlan* plan = loaded_.engine->cardPlan();
        if (!plan) return std::string(runner_.name) + " has no cards";
        std::vector<std::uint8_t>& memory = runner_.memory;
        std::vector<std::uint8_t> expected(memory.begin(), memory.begin() + core_.writableSize);
        runner_.scan(core_, task, now, budget);

        const auto excuse = [&](std::uint32_t offset, std::uint32_t size) {
            std::copy_n(&memory[offset], std::min(size, core_.writableSize - offset), &expected[offset]);
        };
        for (const auto& [offset, size] : plan->unmarked) excuse(offset, size);
        for (std::uint32_t at = 0; at < core_.writableSize; at += bytecode::kCardSize) {
            if (std::exchange(memory[plan->map + at / bytecode::kCardSize], 0) == bytecode::kMarked)
                excuse(at, bytecode::kCardSize + bytecode::kCardOverhang);
        }
        if (std::memcmp(expected.data(), memory.data(), expected.size()) == 0)
            return differenceOf(leader, runner_, core_.memorySize);
        return std::string(runner_.name) + " has no mark for byte " +
               std::to_string(std::ranges::mismatch(expected, memory).in1 - expected.begin());
    }

private:
    const bytecode::Core& core_;
    native::LoadedEngine loaded_;
    Runner runner_;
};

}  // namespace

Verdict compareEngines(const bytecode::Core& core, const Trial& trial) {
    const auto interpreted = native::loadEngine(core, native::EngineKind::Interpreter);
    const auto translated = native::loadEngine(core, native::EngineKind::Native);
#ifdef __x86_64__
    if (!translated.problem.empty()) return {translated.problem.english(), {}};
#endif
    Runner interpreter{"the interpreter", interpreted.engine.get(), interpreted.engine->newMemory()};
    Runner native{"native code", translated.engine.get(), translated.engine->newMemory()};
    Tracked tracked[] = {{"the tracking interpreter", core, native::EngineKind::Interpreter},
                         {"tracking native code", core, native::EngineKind::Native}};
    Runner bytecode{"the bytecode", nullptr, core.initial};
    bytecode.memory.resize(core.memorySize);
    bool followsBytecode = trial.againstBytecode;
    for (int scan = 0; scan < trial.scans; ++scan) {
        for (const bytecode::Task& task : core.tasks) {
            const std::int64_t now = scan * task.intervalNs;
            interpreter.scan(core, task, now, trial.budget);
            native.scan(core, task, now, trial.budget);
            std::string difference = differenceOf(interpreter, native, core.memorySize);
            for (Tracked& each : tracked) {
                if (difference.empty()) difference = each.follow(native, task, now, trial.budget);
            }
            if (followsBytecode) bytecode.scan(core, task, now, trial.budget);
            // The engines spend none of the budget on a call that they have inlined, so they get further.
            followsBytecode = followsBytecode && bytecode.fault.kind != bytecode::FaultKind::Watchdog;
            if (difference.empty() && followsBytecode) difference = differenceOf(bytecode, native, core.writableSize);
            if (!difference.empty()) return {"scan " + std::to_string(scan) + ": " + difference, native.fault};
        }
    }
    return {{}, native.fault};
}

}  // namespace bumpless::test
