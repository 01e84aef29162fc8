#include "runtime/engines/optimiser/operations.h"

#include <algorithm>

#include "runtime/core/bytecode/compute.h"
#include "runtime/engines/optimiser/quick_text.h"

namespace bumpless::optimiser {

#ifdef __x86_64__
namespace {

using namespace quick;

struct Operands {
    const std::uint32_t* words;
    std::uint8_t* memory;
    std::uint8_t* instance;

    std::uint8_t* at(int word) const {
        return (words[word] & bytecode::kInInstance ? instance : memory) + (words[word] & ~bytecode::kInInstance);
    }
    std::int64_t number(int word) const { return bytecode::load<std::int32_t>(at(word)); }
    void giveNumber(std::uint32_t number) const { bytecode::store(at(1), number); }

    Text text(int word) const { return textAt(at(word), words[word + 1]); }
    void give(auto... parts) const { join(at(1), words[2], parts...); }
};

void assign(const Operands& o) { o.give(o.text(3)); }

void length(const Operands& o) { o.giveNumber(o.text(2).length); }

void compare(const Operands& o) {
    const std::uint8_t *a = o.at(2), *b = o.at(4);
    const std::uint32_t capacity = std::min(o.words[3], o.words[5]);
    std::uint32_t same = 0;
    std::uint64_t stops = 0;
    while (same < capacity && (stops = zerosOf(wordAt(a + same)) | (wordAt(a + same) ^ wordAt(b + same))) == 0)
        same += 8;
    same = std::min(same + std::countr_zero(stops) / 8, capacity);
    const int first = same < o.words[3] ? a[same] : 0, second = same < o.words[5] ? b[same] : 0;
    o.giveNumber(int(first > second) - int(first < second));
}

void find(const Operands& o) { o.giveNumber(positionOf(o.text(4), o.text(2))); }

void mid(const Operands& o) { o.give(o.text(3).part(o.number(6) - 1, o.number(6) < 1 ? 0 : o.number(5))); }

void right(const Operands& o) {
    const Text whole = o.text(3);
    o.give(whole.part(whole.length - o.number(5), o.number(5)));
}

void concatenate(const Operands& o) { o.give(o.text(3), o.text(5)); }

void replace(const Operands& o) {
    const Text whole = o.text(3), before = whole.part(0, o.number(8) - 1);
    o.give(before, o.text(5), whole.part(before.length + std::max<std::int64_t>(o.number(7), 0), whole.length));
}

template <void (*function)(const Operands&)>
[[gnu::flatten]] void operation(const std::uint32_t* words, std::uint8_t* memory, std::uint8_t* instance) {
    function({words, memory, instance});
}

}  // namespace

Operation operationFor(const Instruction& instruction, const Bases& bases) {
    const auto isOverwritten = [&](const Operand& in) { return in.isBlock && bases.mayOverlap(in, instruction.out); };
    if (instruction.type != Scalar::U8 || std::ranges::any_of(instruction.in, isOverwritten)) return bytecode::compute;
    const Operand& position = instruction.in[3];
    switch (instruction.code) {
    case Code::TextMove: return Scalar(instruction.detail) == Scalar::U8 ? operation<assign> : bytecode::compute;
    case Code::TextLength: return operation<length>;
    case Code::TextCompare: return operation<compare>;
    case Code::TextFind: return operation<find>;
    case Code::TextMid: return operation<mid>;
    case Code::TextRight: return operation<right>;
    case Code::TextReplace:
        return position.isConstant() && position.number() >= instruction.in[0].size ? operation<concatenate>
                                                                                    : operation<replace>;
    default: return bytecode::compute;
    }
}
#else
Operation operationFor(const Instruction&, const Bases&) { return bytecode::compute; }
#endif

}  // namespace bumpless::optimiser
