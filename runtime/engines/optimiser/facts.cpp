#include "runtime/engines/optimiser/facts.h"

#include <algorithm>

namespace bumpless::optimiser {
namespace {

constexpr std::size_t kMostFacts = 32;

}  // namespace

const Facts::Fact* Facts::find(const Operand& operand) const {
    const auto found = std::ranges::find_if(facts_, [&](const Fact& fact) { return fact.subject.is(operand); });
    return found == facts_.end() ? nullptr : &*found;
}

Span Facts::spanOf(const Operand& operand) const {
    if (operand.isConstant()) return {operand.at, operand.at};
    const Fact* fact = find(operand);
    return fact ? fact->span : Span::any(operand.size);
}

Operand Facts::originalOf(const Operand& value) const {
    const Fact* fact = find(value);
    return fact && fact->original ? fact->original : value;
}

bool Facts::concerns(const Operand& written, const Bases& bases) const {
    return std::ranges::any_of(facts_, [&](const Fact& fact) { return bases.mayOverlap(fact.subject, written); });
}

void Facts::learn(const Operand& operand, Span span, const Operand& original) {
    std::erase_if(facts_, [&](const Fact& fact) { return fact.subject.is(operand); });
    if (span == Span::any(operand.size) && !original) return;
    if (facts_.size() == kMostFacts) {
        // Flags are many and tell little, whereas a loop's counter is old and tells much.
        const auto flag = std::ranges::find(facts_, Span{0, 1}, &Fact::span);
        facts_.erase(flag - facts_.begin() < std::ssize(facts_) / 2 ? flag : facts_.begin());
    }
    facts_.push_back({operand, original, span});
}

void Facts::forget(const Operand& written, const Bases& bases) {
    if (!written) return;
    std::erase_if(facts_, [&](const Fact& fact) { return bases.mayOverlap(fact.subject, written); });
    if (written.isValue()) return;
    for (Fact& fact : facts_) {
        if (bases.mayOverlap(fact.original, written)) fact.original = {};
    }
}

void Facts::forgetValues() {
    std::erase_if(facts_, [](const Fact& fact) { return fact.subject.isValue(); });
}

void Facts::meet(const Facts& other) {
    std::size_t count = 0;
    for (const Fact& fact : facts_) {
        const Fact* theirs = other.find(fact.subject);
        if (!theirs || theirs->span.fromInstance != fact.span.fromInstance) continue;
        const Span both{std::min(fact.span.low, theirs->span.low), std::max(fact.span.high, theirs->span.high),
                        fact.span.fromInstance};
        facts_[count++] = {fact.subject, {}, both};
    }
    facts_.resize(count);
}

}  // namespace bumpless::optimiser
