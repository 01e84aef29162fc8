#include "runtime/optimiser/operations.h"

#include <algorithm>

#include "runtime/vm/compute.h"
#include "runtime/vm/scalars.h"

#ifdef __x86_64__
#include <emmintrin.h>
#endif

namespace bumpless::optimiser {

#ifdef __x86_64__
namespace {

// These work on 16 characters at a time. A string is mostly read just after it was written, and a load that spans
// two recent stores stalls the processor. So a short result is put together in registers and stored whole, and the
// start of a string is read in halves.

using Chunk = __m128i;
__extension__ using Head = unsigned __int128;
constexpr std::uint32_t kChunk = sizeof(Chunk);

Chunk chunkAt(const std::uint8_t* at) { return vm::load<Chunk>(at); }
std::uint64_t wordAt(const std::uint8_t* at) { return vm::load<std::uint64_t>(at); }
Head headAt(const std::uint8_t* at) { return Head{wordAt(at + 8)} << 64 | wordAt(at); }
Chunk halvesAt(const std::uint8_t* at) {
    return _mm_castps_si128(_mm_loadh_pi(_mm_castsi128_ps(_mm_loadu_si64(at)), reinterpret_cast<const __m64*>(at + 8)));
}

std::uint32_t equalBytes(Chunk a, Chunk b) { return _mm_movemask_epi8(_mm_cmpeq_epi8(a, b)); }
std::uint32_t zerosOf(Chunk chunk) { return equalBytes(chunk, _mm_setzero_si128()); }

/// Its lowest set bit is in the word's first zero byte.
std::uint64_t zerosOf(std::uint64_t word) { return (word - 0x0101'0101'0101'0101) & ~word & 0x8080'8080'8080'8080; }

/// The first `count` bytes there, 16 at most, are all ones.
const std::uint8_t* onesFor(std::uint32_t count) {
    alignas(32) static constexpr std::uint64_t kOnesThenZeros[] = {~0ULL, ~0ULL, 0, 0};
    return reinterpret_cast<const std::uint8_t*>(kOnesThenZeros) + kChunk - count;
}

struct Text {
    const std::uint8_t* data;
    std::uint32_t length;

    Text part(std::int64_t from, std::int64_t count) const {
        from = std::clamp<std::int64_t>(from, 0, length);
        return {data + from, std::uint32_t(std::clamp<std::int64_t>(count, 0, length - from))};
    }
    /// Of a short text, filled up with zeros.
    Head head() const { return headAt(data) & headAt(onesFor(length)); }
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

    Text text(int word) const {
        const std::uint8_t* data = at(word);
        const std::uint32_t capacity = words[word + 1];
        std::uint32_t done = 0, zeros = zerosOf(halvesAt(data));
        for (; zeros == 0; zeros = zerosOf(chunkAt(data + done))) {
            if ((done += kChunk) >= capacity) return {data, capacity};
        }
        return {data, std::min(done + std::countr_zero(zeros), capacity)};
    }

    /// Makes the parts, one after another, the result. Bytes after its end stay as they are.
    void give(auto... parts) const {
        std::uint8_t* to = at(1);
        std::uint32_t room = words[2];
        const std::uint32_t length = (parts.length + ...);
        if (length < kChunk && length <= room) {
            Head whole = headAt(to) & ~headAt(onesFor(length + 1));
            std::uint32_t filled = 0;
            ((whole |= parts.head() << 8 * filled, filled += parts.length), ...);
            vm::store(to, std::uint64_t(whole));
            vm::store(to + 8, std::uint64_t(whole >> 64));
            return;
        }
        std::size_t left = sizeof...(parts);
        (append(to, room, parts, --left == 0), ...);
    }

    static void append(std::uint8_t*& to, std::uint32_t& room, Text part, bool terminates) {
        std::uint32_t left = std::min(part.length, room);
        room -= left;
        for (; left >= kChunk; left -= kChunk, to += kChunk, part.data += kChunk) vm::store(to, chunkAt(part.data));
        const Chunk kept = _mm_andnot_si128(chunkAt(onesFor(left + (terminates ? 1 : 0))), chunkAt(to));
        vm::store(to, _mm_or_si128(kept, _mm_and_si128(chunkAt(onesFor(left)), halvesAt(part.data))));
        to += left;
    }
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

std::uint32_t positionOf(Text sought, Text text) {
    if (sought.length == 0 || sought.length > text.length) return 0;
    const Chunk first = _mm_set1_epi8(char(sought.data[0]));
    const std::uint32_t last = text.length - sought.length;
    for (std::uint32_t done = 0; done <= last; done += kChunk) {
        for (std::uint32_t hits = equalBytes(halvesAt(text.data + done), first); hits != 0; hits &= hits - 1) {
            const std::uint32_t at = done + std::countr_zero(hits);
            if (at > last) return 0;
            if (sought.length == 1 || std::memcmp(text.data + at, sought.data, sought.length) == 0) return at + 1;
        }
    }
    return 0;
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
    if (instruction.type != Scalar::U8 || std::ranges::any_of(instruction.in, isOverwritten)) return vm::compute;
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
Operation operationFor(const Instruction&, const Bases&) { return vm::compute; }
#endif

}  // namespace bumpless::optimiser
