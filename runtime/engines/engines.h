#pragma once

#include <memory>

#include "runtime/core/bytecode/engine.h"
#include "runtime/core/message.h"

namespace bumpless::native {

enum class EngineKind : std::uint8_t { Interpreter, Native };

constexpr const char* toString(EngineKind kind) { return kind == EngineKind::Native ? "native" : "interpreter"; }

struct LoadedEngine {
    std::unique_ptr<bytecode::Engine> engine;
    EngineKind kind = EngineKind::Interpreter;
    Message problem = {};  ///< Why it is the interpreter, if native code was wanted.
};

/// Translates a core from bytecode::loadImage, which must outlive the engine. Takes too long for a scan thread.
/// A core that is too long to be optimised is never tracked.
LoadedEngine loadEngine(const bytecode::Core& core, EngineKind wanted,
                        bytecode::Tracking tracking = bytecode::Tracking::Off);

/// Only a unit of a pair gains by tracking, and only if the core has many variables.
bytecode::Tracking trackingFor(const bytecode::Core& core, bool isPaired);

}  // namespace bumpless::native
