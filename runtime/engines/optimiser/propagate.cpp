#include <algorithm>
#include <utility>

#include "runtime/engines/optimiser/bounds.h"
#include "runtime/engines/optimiser/expressions.h"
#include "runtime/engines/optimiser/passes.h"
#include "runtime/engines/optimiser/simplify.h"

namespace bumpless::optimiser {
namespace {

/// Bounds the memory for labels that have been jumped to and not yet reached.
constexpr std::size_t kMostWaitingLabels = 64;
constexpr int kMostAttempts = 2;

class Propagator {
public:
    /// The stores marked in `trusted` are taken to leave alone what is known at the top of their loops.
    Propagator(Routine& routine, const std::vector<std::uint32_t>& loopEnds, std::vector<bool>& trusted)
        : routine_(routine), trusted_(trusted), code_(routine.code), loopEnds_(loopEnds), incoming_(routine.labels) {}

    /// Returns false if a store has not deserved that trust. It is then unmarked, and the routine is spoilt.
    bool propagate() {
        for (std::size_t i = 0; i < code_.size(); ++i) {
            Instruction& instruction = code_[i];
            if (instruction.code == Code::Label) {
                arrive(i);
            } else if (!reachable_) {
                instruction = {};
            } else {
                const Spans spans = substitute(instruction);
                instruction.endsBlock() ? leave(instruction, spans) : compute(instruction, spans);
                if (trusted_[i]) checkTrust(i);
            }
        }
        return holds_;
    }

private:
    struct Assumption {
        std::size_t end;
        Facts facts;
        Operand counter;
    };

    void checkTrust(std::size_t position) {
        std::erase_if(assumptions_, [&](const Assumption& each) { return each.end < position; });
        const Operand& written = code_[position].written();
        for (const Assumption& each : assumptions_) {
            if (each.facts.concerns(written, routine_.bases) || routine_.bases.mayOverlap(each.counter, written))
                trusted_[position] = holds_ = false;
        }
    }

    Spans substitute(Instruction& instruction) {
        Spans spans;
        const std::array<Operand, 4> before = instruction.in;
        for (std::size_t i = 0; i < before.size() && before[i]; ++i) {
            Operand& operand = instruction.in[i];
            if (operand.isBlock) continue;
            const Span span = spans[i] = facts_.spanOf(operand);
            if (instruction.code == Code::Loop && i == 0) continue;
            if (span.isExact() && !span.fromInstance) {
                operand = constant(span.low, operand.size);
                continue;
            }
            if (operand.isValue() && instruction.code != Code::Loop) operand = facts_.originalOf(operand);
            operand.isTruth = before[i].isTruth || (span.high <= 1 && !span.fromInstance);
        }
        for (const Operand& operand : before) {
            if (operand.isLast) facts_.forget(operand, routine_.bases);
        }
        return spans;
    }

    void compute(Instruction& instruction, const Spans& spans) {
        const Span result = simplify(instruction, spans, routine_.bases);
        if (const Operand known = expressions_.find(instruction)) instruction = move(instruction.out, known);
        const Operand &out = instruction.out, &first = instruction.in[0];
        const bool copies = instruction.code == Code::Move && instruction.type != Scalar::Bool;
        if (copies && out.is(first)) {
            instruction = {};
            return;
        }
        if (instruction.checksPointer && instruction.code != Code::Index && instruction.count > 0)
            learnCheckedPointer(instruction, spans[0]);
        facts_.forget(instruction.written(), routine_.bases);
        expressions_.forget(instruction.written(), routine_.bases);
        expressions_.learn(instruction, routine_.bases);
        if (out && !out.isBlock) facts_.learn(out, result, copies && out.isValue() ? first : Operand{});
    }

    void learnCheckedPointer(const Instruction& check, Span before) {
        const Span after{std::max<std::uint64_t>(before.low, bytecode::kSystemSize),
                         std::min<std::uint64_t>(before.high, bytecode::kSystemSize + check.count - 1)};
        if (!check.in[0].isConstant() && !before.fromInstance && after.low <= after.high)
            facts_.learn(check.in[0], after);
    }

    void leave(Instruction& instruction, const Spans& spans) {
        const Operand &a = instruction.in[0], &b = instruction.in[1];
        if (instruction.code == Code::Branch && a.isConstant() && b.isConstant()) {
            if (holds(instruction.comparison, instruction.type, a, b) == instruction.negated) {
                instruction = {};
                return;
            }
            instruction.code = Code::Jump;
            instruction.in = {};
        }
        if (instruction.code == Code::CallThrough) simplifyPointer(instruction, spans[0], routine_.bases);
        forgetWritesOf(instruction);
        if (instruction.code != Code::Branch || instruction.goesBack) forgetValues();
        const Operand bounded = boundedBy(instruction);
        const Span before = bounded ? facts_.spanOf(bounded) : Span{};
        if (bounded) facts_.learn(bounded, afterBranch(instruction, true, before));
        if (instruction.jumps() && !instruction.goesBack) {
            std::optional<Facts>& there = incoming_[instruction.destination];
            if (there) {
                there->meet(facts_);
            } else {
                there = waiting_++ < kMostWaitingLabels ? facts_ : Facts();
            }
        }
        if (bounded) facts_.learn(bounded, afterBranch(instruction, false, before));
        reachable_ = instruction.code != Code::Jump && instruction.code != Code::Return;
    }

    void forgetValues() {
        facts_.forgetValues();
        expressions_.forgetAll();
    }

    void forgetWritesOf(const Instruction& instruction) {
        for (const Operand& written : {instruction.written(), instruction.alsoWritten()}) {
            if (written.isStored()) facts_.forget(written, routine_.bases);
        }
    }

    void arrive(std::size_t position) {
        const Instruction& label = code_[position];
        if (std::optional<Facts> there = std::exchange(incoming_[label.destination], std::nullopt)) {
            if (reachable_) there->meet(facts_);
            facts_ = std::move(*there);
            reachable_ = true;
            --waiting_;
        }
        forgetValues();
        if (!label.goesBack) return;
        if (loopEnds_[position] == 0) {
            facts_.forgetAll();
            reachable_ = true;
        } else if (reachable_) {
            enterLoop(position, loopEnds_[position]);
        }
    }

    /// Keeps the facts that no pass of the loop can change, and finds the span of its counter.
    void enterLoop(std::size_t top, std::size_t end) {
        Instruction& last = code_[end];
        bool counts = last.code == Code::Loop, assumes = false;
        const Operand counter = counts ? last.out : boundedBy(last);
        const Span start = counter ? facts_.spanOf(counter) : Span{};
        std::vector<const Instruction*> body;
        for (std::size_t i = top + 1; i <= end; ++i) {
            const Instruction& each = code_[i];
            assumes = assumes || trusted_[i];
            if (trusted_[i]) continue;
            body.push_back(&each);
            forgetWritesOf(each);
            const bool repeats = each.jumps() && each.destination == code_[top].destination;
            const bool changesCounter = routine_.bases.mayOverlap(each.written(), last.out) ||
                                        routine_.bases.mayOverlap(each.alsoWritten(), last.out);
            if (i < end && (repeats || changesCounter)) counts = false;
        }
        if (assumes) assumptions_.push_back({end, facts_, counter});
        if (counter && last.code == Code::Branch) {
            if (const std::optional<Span> span = spanOfWhileCounter(body, start, routine_.bases))
                facts_.learn(counter, *span);
        }
        if (!counts) return;
        const Span limit = facts_.spanOf(last.in[2]);
        const std::uint64_t highest = highestOf(last.type), most = std::max(start.high, limit.high);
        if (start.fromInstance || limit.fromInstance || most > highest) return;
        const bool downwards = last.in[1].at > highest;
        facts_.learn(last.out, downwards ? Span{std::min(start.low, limit.low), start.high} : Span{start.low, most});
        if (downwards || last.in[1].at <= highest - most) last.checksValue = false;
    }

    Routine& routine_;
    std::vector<bool>& trusted_;
    std::vector<Instruction>& code_;
    const std::vector<std::uint32_t>& loopEnds_;
    std::vector<std::optional<Facts>> incoming_;
    std::size_t waiting_ = 0;
    Facts facts_;
    Expressions expressions_;
    std::vector<Assumption> assumptions_;
    bool reachable_ = true, holds_ = true;
};

}  // namespace

// A store through a pointer might change that very pointer, or the loop's counter. That it does not can often be
// proved only by assuming it for the earlier passes.
void propagate(Routine& routine) {
    const std::vector<std::uint32_t> ends = findLoops(routine);
    std::vector<bool> trusted(routine.code.size());
    for (std::uint32_t i = 0, end = 0; i < trusted.size(); ++i) {
        end = std::max(end, ends[i]);
        trusted[i] = i < end && routine.code[i].code == Code::Store && routine.code[i].checksPointer;
    }
    for (int attempt = 0; attempt < kMostAttempts && std::find(trusted.begin(), trusted.end(), true) != trusted.end();
         ++attempt) {
        Routine trial = routine;
        if (!Propagator(trial, ends, trusted).propagate()) continue;
        routine = std::move(trial);
        return;
    }
    trusted.assign(trusted.size(), false);
    Propagator(routine, ends, trusted).propagate();
}

}  // namespace bumpless::optimiser
