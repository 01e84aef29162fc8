#pragma once

#include "runtime/engines/optimiser/code.h"

namespace bumpless::optimiser {

/// What an operand's bits can be, read as an unsigned number.
struct Span {
    std::uint64_t low = 0, high = 0;
    bool fromInstance = false;  ///< it is a pointer, and these count from the current instance

    static Span any(std::uint32_t size) { return {0, maskOf(size)}; }
    bool isExact() const { return low == high; }
    bool operator==(const Span&) const = default;
};

/// What is known at one place in a routine. It forgets the oldest facts, so that each step takes a bounded time.
class Facts {
public:
    Span spanOf(const Operand& operand) const;
    /// What a Value is a copy of, or else the Value itself.
    Operand originalOf(const Operand& value) const;

    bool concerns(const Operand& written, const Bases& bases) const;

    void learn(const Operand& operand, Span span, const Operand& original = {});
    void forget(const Operand& written, const Bases& bases);
    void forgetValues();
    void forgetAll() { facts_.clear(); }
    /// Keeps what holds on the other path too.
    void meet(const Facts& other);

private:
    struct Fact {
        Operand subject, original;
        Span span;
    };
    const Fact* find(const Operand& operand) const;

    std::vector<Fact> facts_;
};

}  // namespace bumpless::optimiser
