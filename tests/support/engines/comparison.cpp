#include "tests/support/engines/comparison.h"

#include <algorithm>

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

}  // namespace

Verdict compareEngines(const bytecode::Core& core, const Trial& trial) {
    const auto interpreted = native::loadEngine(core, native::EngineKind::Interpreter);
    const auto translated = native::loadEngine(core, native::EngineKind::Native);
#ifdef __x86_64__
    if (!translated.problem.empty()) return {translated.problem.english(), {}};
#endif
    Runner interpreter{"the interpreter", interpreted.engine.get(), interpreted.engine->newMemory()};
    Runner native{"native code", translated.engine.get(), translated.engine->newMemory()};
    Runner bytecode{"the bytecode", nullptr, core.initial};
    bytecode.memory.resize(core.memorySize);
    bool followsBytecode = trial.againstBytecode;
    for (int scan = 0; scan < trial.scans; ++scan) {
        for (const bytecode::Task& task : core.tasks) {
            const std::int64_t now = scan * task.intervalNs;
            interpreter.scan(core, task, now, trial.budget);
            native.scan(core, task, now, trial.budget);
            std::string difference = differenceOf(interpreter, native, core.memorySize);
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
