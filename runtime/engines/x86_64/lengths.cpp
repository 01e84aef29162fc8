#include "runtime/engines/x86_64/lengths.h"

#include <algorithm>
#include <utility>

#include "runtime/engines/optimiser/passes.h"

namespace bumpless::native {
namespace {

using namespace optimiser;

constexpr std::size_t kMostKnown = 8;
constexpr std::uint32_t kLongestLiteral = 256;

Operand number(std::uint32_t value) { return constant(value, 4); }

class LengthTracker {
public:
    LengthTracker(Routine& routine, const Survey& survey) : routine_(routine), survey_(survey) {}

    void track() {
        if (std::ranges::none_of(routine_.code, [&](const Instruction& each) { return suits(each); })) return;
        for (const Instruction& each : std::exchange(routine_.code, {})) {
            const Operand length = suits(each) ? rewrite(each) : emit(each);
            std::erase_if(known_,
                          [&](const Known& known) { return routine_.bases.mayOverlap(known.text, each.written()); });
            if (each.endsBlock() && (each.code != Code::Branch || each.goesBack)) known_.clear();
            if (length) learn(each.out, length);
        }
        fuse(routine_);
        propagate(routine_);
        fuse(routine_);
    }

private:
    struct Known {
        Operand text, length;
    };

    bool suits(const Instruction& each) const {
        const auto isOverwritten = [&](const Operand& in) {
            return in.isBlock && routine_.bases.mayOverlap(in, each.out);
        };
        return each.code >= Code::TextMove && each.code <= Code::TextReplace && each.code != Code::TextCompare &&
               each.type == Scalar::U8 && (each.code != Code::TextMove || Scalar(each.detail) == Scalar::U8) &&
               std::ranges::none_of(each.in, isOverwritten);
    }

    Operand emit(const Instruction& instruction) {
        routine_.code.push_back(instruction);
        return {};
    }

    Operand compute(Code code, Scalar type, const Operand& a, const Operand& b = {}) {
        const Operand out = routine_.newValue(4);
        emit({.code = code, .type = type, .out = out, .in = {a, b}});
        return out;
    }
    Operand sum(const Operand& a, const Operand& b) { return compute(Code::Add, Scalar::U32, a, b); }
    Operand difference(const Operand& a, const Operand& b) { return compute(Code::Subtract, Scalar::U32, a, b); }
    Operand least(const Operand& a, const Operand& b) { return compute(Code::Minimum, Scalar::U32, a, b); }
    Operand atLeast(const Operand& a, std::uint32_t bound) {
        return compute(Code::Maximum, Scalar::I32, a, number(bound));
    }

    void learn(const Operand& text, const Operand& length) {
        if (known_.size() == kMostKnown) known_.erase(known_.begin());
        known_.push_back({text, length});
    }

    Operand lengthOf(const Operand& text) {
        for (const Known& known : known_) {
            if (known.text.is(text)) return known.length;
        }
        const auto at = std::uint32_t(text.at);
        const Survey::Area* area = text.space == Space::Memory ? survey_.areaAt(at) : nullptr;
        const bool isLiteral = area && !area->isWritten && at + text.size <= area->end;
        for (std::uint32_t length = 0; isLiteral && length < kLongestLiteral; ++length) {
            if (length == text.size - 1 || survey_.initialBits(at + length, 1) == 0) return number(length);
        }
        learn(text, compute(Code::TextLength, Scalar::U8, text));
        return known_.back().length;
    }

    /// Appends to a result that has `done` characters, as far as there is room. Returns its new length.
    Operand put(const Operand& result, const Operand& done, const Operand& text, const Operand& from,
                const Operand& count) {
        const Operand fitting = least(count, difference(number(result.size - 1), done));
        emit({.code = Code::Put, .out = result, .in = {text, from, fitting, done}});
        return sum(done, fitting);
    }

    /// Returns the length of the result, if that is a string.
    Operand rewrite(const Instruction& it) {
        const Operand &text = it.in[0], length = lengthOf(text), zero = number(0);
        switch (it.code) {
        case Code::TextLength: return emit(move(it.out, length));
        case Code::TextFind:
            return emit({.code = Code::Search, .out = it.out, .in = {text, it.in[1], length, lengthOf(it.in[1])}});
        case Code::TextMove: return put(it.out, zero, text, zero, length);
        case Code::TextMid: {
            // A position below 1 wraps to one beyond the end.
            const Operand from = least(difference(it.in[2], number(1)), length), count = atLeast(it.in[1], 0);
            return put(it.out, zero, text, from, least(count, difference(length, from)));
        }
        case Code::TextRight: {
            const Operand count = least(atLeast(it.in[1], 0), length);
            return put(it.out, zero, text, difference(length, count), count);
        }
        default: return replace(it, length);
        }
    }

    Operand replace(const Instruction& it, const Operand& length) {
        const Operand &text = it.in[0], &position = it.in[3], added = lengthOf(it.in[1]), zero = number(0);
        if (position.isConstant() && position.number() >= text.size) {
            const Operand room = number(it.out.size - 1), first = least(length, room);
            const Operand second = least(added, difference(room, first));
            emit({.code = Code::Join, .out = it.out, .in = {text, it.in[1], first, second}});
            return sum(first, second);
        }
        const Operand kept = least(difference(atLeast(position, 1), number(1)), length), count = atLeast(it.in[2], 0);
        const Operand rest = sum(kept, least(count, difference(length, kept)));
        Operand done = put(it.out, zero, text, zero, kept);
        if (!added.is(zero)) done = put(it.out, done, it.in[1], zero, added);
        return put(it.out, done, text, rest, difference(length, rest));
    }

    Routine& routine_;
    const Survey& survey_;
    std::vector<Known> known_;
};

}  // namespace

void trackLengths(Routine& routine, const Survey& survey) { LengthTracker(routine, survey).track(); }

}  // namespace bumpless::native
