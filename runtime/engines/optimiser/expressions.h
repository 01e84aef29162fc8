#pragma once

#include "runtime/engines/optimiser/code.h"

namespace bumpless::optimiser {

/// The latest results that are still to be had without computing them again.
class Expressions {
public:
    /// Where the result of the same computation is, or no operand.
    Operand find(const Instruction& instruction) const;
    /// After forget() for what the instruction writes.
    void learn(const Instruction& instruction, const Bases& bases);
    void forget(const Operand& written, const Bases& bases);
    void forgetAll() { known_.clear(); }

private:
    std::vector<Instruction> known_;
};

}  // namespace bumpless::optimiser
