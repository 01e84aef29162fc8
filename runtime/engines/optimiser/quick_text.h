#pragma once

#ifdef __x86_64__
#include <emmintrin.h>

#include <algorithm>

#include "runtime/core/bytecode/scalars.h"

namespace bumpless::optimiser::quick {

// These work on 16 characters at a time. A string is mostly read just after it was written, and a load that spans
// two recent stores stalls the processor. So a short result is put together in registers and stored whole, and the
// start of a string is read in halves.

using Chunk = __m128i;
__extension__ using Head = unsigned __int128;
inline constexpr std::uint32_t kChunk = sizeof(Chunk);

inline Chunk chunkAt(const std::uint8_t* at) { return bytecode::load<Chunk>(at); }
inline std::uint64_t wordAt(const std::uint8_t* at) { return bytecode::load<std::uint64_t>(at); }
inline Head headAt(const std::uint8_t* at) { return Head{wordAt(at + 8)} << 64 | wordAt(at); }
inline Chunk halvesAt(const std::uint8_t* at) {
    return _mm_castps_si128(_mm_loadh_pi(_mm_castsi128_ps(_mm_loadu_si64(at)), reinterpret_cast<const __m64*>(at + 8)));
}

inline std::uint32_t equalBytes(Chunk a, Chunk b) { return _mm_movemask_epi8(_mm_cmpeq_epi8(a, b)); }
inline std::uint32_t zerosOf(Chunk chunk) { return equalBytes(chunk, _mm_setzero_si128()); }

/// Its lowest set bit is in the word's first zero byte.
inline std::uint64_t zerosOf(std::uint64_t word) {
    return (word - 0x0101'0101'0101'0101) & ~word & 0x8080'8080'8080'8080;
}

/// The first `count` bytes there, 16 at most, are all ones.
inline const std::uint8_t* onesFor(std::uint32_t count) {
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

inline Text textAt(const std::uint8_t* data, std::uint32_t capacity) {
    std::uint32_t done = 0, zeros = zerosOf(halvesAt(data));
    for (; zeros == 0; zeros = zerosOf(chunkAt(data + done))) {
        if ((done += kChunk) >= capacity) return {data, capacity};
    }
    return {data, std::min(done + std::countr_zero(zeros), capacity)};
}

inline void append(std::uint8_t*& to, std::uint32_t& room, Text part, bool terminates) {
    std::uint32_t left = std::min(part.length, room);
    room -= left;
    for (; left >= kChunk; left -= kChunk, to += kChunk, part.data += kChunk) bytecode::store(to, chunkAt(part.data));
    const Chunk kept = _mm_andnot_si128(chunkAt(onesFor(left + (terminates ? 1 : 0))), chunkAt(to));
    bytecode::store(to, _mm_or_si128(kept, _mm_and_si128(chunkAt(onesFor(left)), halvesAt(part.data))));
    to += left;
}

/// Writes the parts one after another, cut to `room` and terminated. Later bytes stay as they are.
inline void join(std::uint8_t* to, std::uint32_t room, auto... parts) {
    const std::uint32_t length = (parts.length + ...);
    if (length < kChunk && length <= room) {
        Head whole = headAt(to) & ~headAt(onesFor(length + 1));
        std::uint32_t filled = 0;
        ((whole |= parts.head() << 8 * filled, filled += parts.length), ...);
        bytecode::store(to, std::uint64_t(whole));
        bytecode::store(to + 8, std::uint64_t(whole >> 64));
        return;
    }
    std::size_t left = sizeof...(parts);
    (append(to, room, parts, --left == 0), ...);
}

inline std::uint32_t positionOf(Text sought, Text text) {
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

}  // namespace bumpless::optimiser::quick
#endif
