#include "runtime/native/engines.h"

#include <stdexcept>

#include "runtime/interpreter/interpreter.h"
#include "runtime/native/native_engine.h"

namespace bumpless::native {

LoadedEngine loadEngine(const vm::Core& core, EngineKind wanted) {
    std::string problem;
    if (wanted == EngineKind::Native) {
        try {
            return {translate(core), EngineKind::Native};
        } catch (const std::runtime_error& error) {
            problem = error.what();
        }
    }
    return {std::make_unique<interpreter::Interpreter>(core), EngineKind::Interpreter, problem};
}

}  // namespace bumpless::native
