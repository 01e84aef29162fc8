#include "runtime/core/scan/record_ring.h"

#include <algorithm>
#include <cstring>

namespace bumpless::scan {
namespace {

using Word = RecordRing::Word;

// Every word is released and acquired, so whoever sees one word of a new record also sees that the stamp has changed.

void put(Word* to, const std::uint8_t* from, std::size_t size) {
    std::size_t word = 0;
    for (; size >= sizeof word; size -= sizeof word, from += sizeof word) {
        std::memcpy(&word, from, sizeof word);
        (to++)->store(word, std::memory_order_release);
    }
    if (size == 0) return;
    std::memcpy(&word, from, size);
    to->store(word, std::memory_order_release);
}

void get(const Word* from, std::size_t offset, std::uint8_t* to, std::size_t size) {
    from += offset / sizeof(Word);
    for (std::size_t skip = offset % sizeof(Word); size > 0; skip = 0) {
        const std::size_t word = (from++)->load(std::memory_order_acquire) >> (8 * skip);
        const std::size_t count = std::min(size, sizeof word - skip);
        if (count == sizeof word) {
            std::memcpy(to, &word, sizeof word);  // a constant size, which compiles to one move
        } else {
            std::memcpy(to, &word, count);
        }
        to += count;
        size -= count;
    }
}

}  // namespace

void RecordRing::write(std::int64_t time, const std::uint8_t* record) {
    const Number number = end_.load(std::memory_order_relaxed);
    Word* slot = slotOf(number);
    slot->store(0, std::memory_order_relaxed);
    put(slot + 1, reinterpret_cast<const std::uint8_t*>(&time), sizeof time);
    put(slot + 1 + wordsOf(sizeof time), record, recordSize_);
    slot->store(number + 1, std::memory_order_release);
    end_.store(number + 1, std::memory_order_release);
}

RecordRing::Number RecordRing::begin() const {
    const Number last = end();
    return last - std::min(last, capacity_);
}

RecordRing::Number RecordRing::firstAfter(std::int64_t time) const {
    Number low = begin();
    for (Number high = end(); low < high;) {
        const Number middle = low + (high - low) / 2;
        if (read(middle).value_or(time) > time) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    return low;
}

std::optional<std::int64_t> RecordRing::read(Number number, std::size_t offset, std::span<std::uint8_t> part) const {
    const Word* slot = slotOf(number);
    if (slot->load(std::memory_order_acquire) != number + 1) return std::nullopt;
    std::int64_t time = 0;
    get(slot + 1, 0, reinterpret_cast<std::uint8_t*>(&time), sizeof time);
    get(slot + 1 + wordsOf(sizeof time), offset, part.data(), part.size());
    if (slot->load(std::memory_order_relaxed) != number + 1) return std::nullopt;
    return time;
}

}  // namespace bumpless::scan
