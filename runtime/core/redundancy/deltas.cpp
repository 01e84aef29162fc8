#include "runtime/core/redundancy/deltas.h"

#include <optional>
#include <utility>

namespace bumpless::redundancy {
namespace {

[[gnu::always_inline]] inline std::optional<Word> takeDeltaNumber(std::span<const std::uint8_t>& in) {
    Word number = 0;
    for (unsigned shift = 0; shift < 64 && !in.empty(); shift += 7) {
        const Word byte = in.front();
        in = in.subspan(1);
        number |= (byte & 0x7F) << shift;
        if (byte < 0x80) return number;
    }
    return std::nullopt;
}

/// Words are fetched in batches, in a loop so short that the processor looks up many of their pages at once.
constexpr std::size_t kWordsInBatch = 512;

struct WordChange {
    std::size_t at;
    Word kept, added;  // it becomes (word & kept) + added
};

void changeWords(std::span<const WordChange> changes, std::span<std::uint8_t> basis, std::span<std::uint8_t> copy) {
    for (const WordChange& change : changes) {
        __builtin_prefetch(&basis[change.at]);
        __builtin_prefetch(&copy[change.at]);
    }
    for (const auto [at, kept, added] : changes) {
        const Word word = (loadWord(basis, at) & kept) + added;
        storeWord(basis, at, word);
        storeWord(copy, at, word);
    }
}

}  // namespace

void DeltaRun::clear() {
    size_ = next_ = 0;
    steps_ = {};
}

bool applyDeltas(std::span<const std::uint8_t> deltas, std::span<std::uint8_t> basis, std::span<std::uint8_t> copy) {
    const std::size_t words = (basis.size() + kWordSize - 1) / kWordSize;
    std::array<Word, 2> steps{};
    std::array<WordChange, kWordsInBatch> batch;
    std::size_t count = 0;
    for (std::size_t index = 0; !deltas.empty(); ++index) {
        const auto head = takeDeltaNumber(deltas);
        if (!head || *head / 4 >= words - index) return false;
        index += *head / 4;
        const auto form = static_cast<Form>(*head % 4);
        const std::size_t at = index * kWordSize;
        if (count == batch.size()) changeWords({batch.data(), std::exchange(count, 0)}, basis, copy);
        WordChange& word = batch[count++];
        if (form == Form::Value) {
            if (deltas.size() < kWordSize) return false;
            word = {at, 0, loadWord(deltas, 0)};
            deltas = deltas.subspan(kWordSize);
        } else {
            if (form == Form::EarlierStep) steps = {steps[1], steps[0]};
            if (form == Form::Step) {
                const auto folded = takeDeltaNumber(deltas);
                if (!folded) return false;
                steps = {*folded >> 1 ^ (0 - (*folded & 1)), steps[0]};
            }
            word = {at, ~Word{0}, steps[0]};
        }
    }
    changeWords({batch.data(), count}, basis, copy);
    return true;
}

}  // namespace bumpless::redundancy
