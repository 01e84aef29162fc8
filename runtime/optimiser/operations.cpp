#include "runtime/optimiser/operations.h"

#include <algorithm>

#include "runtime/vm/compute.h"
#include "runtime/vm/scalars.h"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

namespace bumpless::optimiser {

#ifdef __SSE2__
namespace {

// Most strings are short, so these work on 16 characters at a time and take no branch for any length below that.

using Chunk = __m128i;
constexpr std::uint32_t kChunk = sizeof(Chunk);

Chunk chunkAt(const std::uint8_t* at) { return vm::load<Chunk>(at); }
std::uint32_t equalBytes(Chunk a, Chunk b) { return _mm_movemask_epi8(_mm_cmpeq_epi8(a, b)); }
std::uint32_t zerosOf(Chunk chunk) { return equalBytes(chunk, _mm_setzero_si128()); }

/// The first `count` bytes, 16 at most, are all ones.
Chunk firstBytes(std::uint32_t count) {
    static constexpr std::uint64_t kOnesThenZeros[] = {~0ULL, ~0ULL, 0, 0};
    return chunkAt(reinterpret_cast<const std::uint8_t*>(kOnesThenZeros) + kChunk - count);
}

struct Text {
    const std::uint8_t* data;
    std::uint32_t length;

    Text part(std::int64_t from, std::int64_t count) const {
        from = std::clamp<std::int64_t>(from, 0, length);
        return {data + from, std::uint32_t(std::clamp<std::int64_t>(count, 0, length - from))};
    }
};

struct Operands {
    const std::uint32_t* words;
    std::uint8_t* memory;
    std::uint8_t* instance;

    std::uint8_t* at(int word) const {
        return (words[word] & vm::kInInstance ? instance : memory) + (words[word] & ~vm::kInInstance);
    }
    std::int64_t number(int word) const { return vm::load<std::int32_t>(at(word)); }
    void giveNumber(std::uint32_t number) const { vm::store(at(1), number); }

    [[gnu::always_inline]] Text text(int word) const {
        const std::uint8_t* data = at(word);
        const std::uint32_t capacity = words[word + 1];
        for (std::uint32_t done = 0;; done += kChunk) {
            if (const std::uint32_t zeros = zerosOf(chunkAt(data + done)))
                return {data, std::min(done + std::countr_zero(zeros), capacity)};
            if (done + kChunk >= capacity) return {data, capacity};
        }
    }
};

/// Fills the result of an instruction, cutting what does not fit.
class Result {
public:
    explicit Result(const Operands& operands) : end_(operands.at(1)), room_(operands.words[2]) {}

    [[gnu::always_inline]] void append(Text part) { put<false>(part); }
    [[gnu::always_inline]] void endWith(Text part) { put<true>(part); }

private:
    template <bool terminates>
    [[gnu::always_inline]] void put(Text part) {
        const std::uint32_t count = std::min(part.length, room_);
        if (count < kChunk) {
            const Chunk kept = _mm_andnot_si128(firstBytes(count + (terminates ? 1 : 0)), chunkAt(end_));
            vm::store(end_, _mm_or_si128(kept, _mm_and_si128(firstBytes(count), chunkAt(part.data))));
        } else {
            std::memmove(end_, part.data, count);
            if (terminates) end_[count] = 0;
        }
        end_ += count;
        room_ -= count;
    }

    std::uint8_t* end_;
    std::uint32_t room_;
};

void assign(const Operands& o) { Result(o).endWith(o.text(3)); }

void length(const Operands& o) { o.giveNumber(o.text(2).length); }

void compare(const Operands& o) {
    const std::uint8_t *a = o.at(2), *b = o.at(4);
    const std::uint32_t capacity = std::min(o.words[3], o.words[5]);
    std::uint32_t same = 0, stops = 0;
    for (;; same += kChunk) {
        const Chunk chunk = chunkAt(a + same);
        stops = zerosOf(chunk) | (equalBytes(chunk, chunkAt(b + same)) ^ 0xFFFF);
        if (stops != 0 || same + kChunk >= capacity) break;
    }
    same = std::min(same + std::countr_zero(stops | 1U << kChunk), capacity);
    const int first = same < o.words[3] ? a[same] : 0, second = same < o.words[5] ? b[same] : 0;
    o.giveNumber(int(first > second) - int(first < second));
}

std::uint32_t positionOf(Text sought, Text text) {
    if (sought.length == 0 || sought.length > text.length) return 0;
    const Chunk first = _mm_set1_epi8(char(sought.data[0]));
    const std::uint32_t last = text.length - sought.length;
    for (std::uint32_t done = 0; done <= last; done += kChunk) {
        for (std::uint32_t hits = equalBytes(chunkAt(text.data + done), first); hits != 0; hits &= hits - 1) {
            const std::uint32_t at = done + std::countr_zero(hits);
            if (at > last) return 0;
            if (sought.length == 1 || std::memcmp(text.data + at, sought.data, sought.length) == 0) return at + 1;
        }
    }
    return 0;
}

void find(const Operands& o) { o.giveNumber(positionOf(o.text(4), o.text(2))); }

void mid(const Operands& o) { Result(o).endWith(o.text(3).part(o.number(6) - 1, o.number(6) < 1 ? 0 : o.number(5))); }

void right(const Operands& o) {
    const Text whole = o.text(3);
    Result(o).endWith(whole.part(whole.length - o.number(5), o.number(5)));
}

void concatenate(const Operands& o) {
    const Text first = o.text(3), second = o.text(5);
    Result result(o);
    result.append(first);
    result.endWith(second);
}

void replace(const Operands& o) {
    const Text whole = o.text(3), middle = o.text(5), before = whole.part(0, o.number(8) - 1);
    const Text after = whole.part(before.length + std::max<std::int64_t>(o.number(7), 0), whole.length);
    Result result(o);
    result.append(before);
    result.append(middle);
    result.endWith(after);
}

template <void (*function)(const Operands&)>
[[gnu::flatten]] void operation(const std::uint32_t* words, std::uint8_t* memory, std::uint8_t* instance) {
    function({words, memory, instance});
}

}  // namespace

Operation operationFor(const Instruction& instruction) {
    if (instruction.type != Scalar::U8) return vm::compute;
    const Operand& position = instruction.in[3];
    switch (instruction.code) {
    case Code::TextMove: return Scalar(instruction.detail) == Scalar::U8 ? operation<assign> : vm::compute;
    case Code::TextLength: return operation<length>;
    case Code::TextCompare: return operation<compare>;
    case Code::TextFind: return operation<find>;
    case Code::TextMid: return operation<mid>;
    case Code::TextRight: return operation<right>;
    case Code::TextReplace:
        return position.isConstant() && position.number() >= instruction.in[0].size ? operation<concatenate>
                                                                                    : operation<replace>;
    default: return vm::compute;
    }
}
#else
Operation operationFor(const Instruction&) { return vm::compute; }
#endif

}  // namespace bumpless::optimiser
