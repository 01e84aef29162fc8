#pragma once

// The changes to a memory, by words of eight bytes. A running timer takes one byte, because its time moves on by as
// much as that of the timer before it.
//
// Each changed word begins with a number: four times the count of words skipped since the last one, plus its Form.
// Numbers take seven bits to a byte, lowest first. Each run of deltas starts afresh, from word 0.

#include <array>
#include <cstdint>
#include <cstring>
#include <span>

namespace bumpless::redundancy {

using Word = std::uint64_t;
inline constexpr std::size_t kWordSize = sizeof(Word);

/// The last word of a memory may be short. Its missing bytes count as 0.
inline Word loadWord(std::span<const std::uint8_t> memory, std::size_t at) {
    Word word = 0;
    if (at + kWordSize <= memory.size()) {
        std::memcpy(&word, &memory[at], kWordSize);
    } else {
        std::memcpy(&word, &memory[at], memory.size() - at);
    }
    return word;
}

inline void storeWord(std::span<std::uint8_t> memory, std::size_t at, Word word) {
    if (at + kWordSize <= memory.size()) {
        std::memcpy(&memory[at], &word, kWordSize);
    } else {
        std::memcpy(&memory[at], &word, memory.size() - at);
    }
}

enum class Form : std::uint8_t {
    Value = 0,        ///< The word's eight bytes follow.
    Step = 1,         ///< A number follows: twice the difference, or for a negative one twice its complement plus one.
    LastStep = 2,     ///< It has changed by the last step.
    EarlierStep = 3,  ///< It has changed by the step before that one, and the two trade places.
};

/// One run of deltas, in a buffer of its own.
class DeltaRun {
public:
    static constexpr std::size_t kCapacity = 4096, kLongestDelta = 5 + kWordSize;

    bool isFull() const { return size_ + kLongestDelta > kCapacity; }
    std::span<const std::uint8_t> bytes() const { return {buffer_.data(), size_}; }
    void clear();

    /// Words come in rising order.
    [[gnu::always_inline]] void add(std::size_t index, Word before, Word after) {
        const Word skipped = 4 * (index - next_), step = after - before, folded = step << 1 ^ (0 - (step >> 63));
        // Copies, since a store of a byte makes the compiler load every member again.
        const auto [last, earlier] = steps_;
        std::uint8_t* end = &buffer_[size_];
        if (step == last) {
            put(end, skipped + Word(Form::LastStep));
        } else if (step != earlier && folded >> 42 != 0) {
            put(end, skipped + Word(Form::Value));
            std::memcpy(end, &after, kWordSize);
            end += kWordSize;
        } else {
            put(end, skipped + Word(step == earlier ? Form::EarlierStep : Form::Step));
            if (step != earlier) put(end, folded);
            steps_ = {step, last};
        }
        next_ = index + 1;
        size_ = static_cast<std::size_t>(end - buffer_.data());
    }

private:
    static void put(std::uint8_t*& end, Word number) {
        for (; number >= 0x80; number >>= 7) *end++ = static_cast<std::uint8_t>(number | 0x80);
        *end++ = static_cast<std::uint8_t>(number);
    }

    std::array<std::uint8_t, kCapacity> buffer_{};
    std::size_t size_ = 0, next_ = 0;
    std::array<Word, 2> steps_{};
};

/// Changes `basis`, and stores each changed word in `copy` too, which has the same size. False if they are malformed.
bool applyDeltas(std::span<const std::uint8_t> deltas, std::span<std::uint8_t> basis, std::span<std::uint8_t> copy);

}  // namespace bumpless::redundancy
