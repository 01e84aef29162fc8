#include "runtime/engines/engines.h"

#include <stdexcept>

#include "runtime/core/message_error.h"
#include "runtime/engines/threaded/interpreter.h"
#include "runtime/engines/x86_64/native_engine.h"

namespace bumpless::native {

namespace {

/// In words: about 150,000 lines in one POU. The optimiser needs up to 240 bytes for each.
constexpr std::uint32_t kLongestRoutine = 2 << 20;

/// In bytes of variables. Fewer are compared in a few microseconds; see the benchmark `mirror`.
constexpr std::uint32_t kLeastTracked = 256 << 10;

class Unoptimised final : public bytecode::Engine {
public:
    explicit Unoptimised(const bytecode::Core& core) : core_(core) {}

    std::vector<std::uint8_t> newMemory() const override {
        std::vector<std::uint8_t> memory = core_.initial;
        memory.resize(core_.memorySize);
        return memory;
    }
    bytecode::Fault run(const bytecode::Machine& machine, std::uint32_t routine) const override {
        return bytecode::run(machine, routine);
    }

private:
    const bytecode::Core& core_;
};

}  // namespace

LoadedEngine loadEngine(const bytecode::Core& core, EngineKind wanted, bytecode::Tracking tracking) {
    for (const bytecode::Routine& routine : core.routines) {
        if (routine.code.size > kLongestRoutine)
            return {std::make_unique<Unoptimised>(core), EngineKind::Interpreter,
                    msg("%1 is too long to be optimised", routine.name)};
    }
    Message problem;
    if (wanted == EngineKind::Native) {
        try {
            return {translate(core, tracking), EngineKind::Native};
        } catch (const std::runtime_error& error) {
            problem = messageOf(error);
        }
    }
    return {std::make_unique<interpreter::Interpreter>(core, tracking), EngineKind::Interpreter, problem};
}

bytecode::Tracking trackingFor(const bytecode::Core& core, bool isPaired) {
    return isPaired && core.writableSize >= kLeastTracked ? bytecode::Tracking::On : bytecode::Tracking::Off;
}

}  // namespace bumpless::native
