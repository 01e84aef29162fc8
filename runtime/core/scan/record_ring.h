#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

namespace bumpless::scan {

/// The latest records of one size, each with a time, in memory that the caller provides. One thread writes and never
/// waits. Any number of threads read; a reader that the writer overtakes is told so.
class RecordRing {
public:
    using Word = std::atomic<std::size_t>;
    using Number = std::size_t;  ///< Records are numbered from 0 as they are written.

    static constexpr std::size_t wordsFor(std::size_t recordSize, std::size_t capacity) {
        return (1 + wordsOf(sizeof(std::int64_t)) + wordsOf(recordSize)) * capacity;
    }

    /// `storage` is zeroed, and has wordsFor() words.
    RecordRing(std::span<Word> storage, std::size_t recordSize)
        : storage_(storage), recordSize_(recordSize), capacity_(storage.size() / wordsFor(recordSize, 1)) {}

    /// Times must rise.
    void write(std::int64_t time, const std::uint8_t* record);

    /// The oldest record, and the write position.
    Number begin() const;
    Number end() const { return end_.load(std::memory_order_acquire); }
    /// The first record that is later than `time`, or end().
    Number firstAfter(std::int64_t time) const;

    /// Copies part of a record, and gives its time. Gives nothing if the ring does not hold that record from the
    /// start of the call to its end; `part` then means nothing.
    std::optional<std::int64_t> read(Number number, std::size_t offset = 0, std::span<std::uint8_t> part = {}) const;

    std::size_t recordSize() const { return recordSize_; }

private:
    static constexpr std::size_t wordsOf(std::size_t bytes) { return (bytes + sizeof(Word) - 1) / sizeof(Word); }
    Word* slotOf(Number number) const { return &storage_[wordsFor(recordSize_, number % capacity_)]; }

    // A slot is a stamp (the record's number plus one, or 0 while it changes), the time and the record.
    std::span<Word> storage_;
    std::size_t recordSize_, capacity_;
    std::atomic<Number> end_ = 0;
};

}  // namespace bumpless::scan
