#include "runtime/core/redundancy/baseline.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "runtime/core/bytecode/scalars.h"
#include "runtime/core/invariant.h"

namespace bumpless::redundancy {
namespace {

constexpr std::size_t kBlockSize = 64;
constexpr std::size_t kLoneCard = bytecode::kCardSize + bytecode::kCardOverhang;
/// Most of a large memory is unchanged, and memcmp() passes over that fastest.
constexpr std::size_t kStride = 64 * kWordSize;
/// Ranges are fetched in batches, in a loop so short that the processor looks up many of their pages at once.
constexpr std::size_t kRangesInBatch = 128;

void fillWithInitial(Bytes& memory, const bytecode::Core& code) {
    const std::size_t given = std::min(code.initial.size(), memory.size());
    std::fill(std::copy_n(code.initial.begin(), given, memory.begin()), memory.end(), 0);
}

bool liesWithin(const protocol::Range& range, std::size_t size) {
    return range.offset <= size && range.size <= size - range.offset;
}

/// A bit for each word in up to kStride bytes. A branch on each word would be mispredicted at every change.
[[gnu::always_inline]] inline std::uint64_t differingWords(const std::uint8_t* a, const std::uint8_t* b,
                                                           std::size_t size) {
    std::size_t at = size - size % kWordSize;
    std::uint64_t bits = at < size && std::memcmp(a + at, b + at, size - at) != 0 ? 1 : 0;
#pragma GCC unroll 8
    while (at > 0) {
        at -= kWordSize;
        bits = 2 * bits + (bytecode::load<Word>(a + at) != bytecode::load<Word>(b + at) ? 1 : 0);
    }
    return bits;
}

}  // namespace

Baseline::Baseline(std::uint32_t index, const bytecode::Core& code, scan::Core& core)
    : index_(index), code_(code), core_(core), agreed_(code.writableSize), suspects_(core) {
    fillWithInitial(agreed_, code);
    core.save(progress_);
    // At worst each word takes a byte more than it has, or every other block takes two fields.
    room_ = roomForProgress(progress_) + agreed_.size() + (agreed_.size() / kBlockSize + 4) * kLongestField;
}

void Baseline::restart(Basis basis) {
    if (!std::exchange(pristine_, false) && basis != Basis::None) fillWithInitial(agreed_, code_);
    basis_ = basis;
    opening_ = true;
}

bool Baseline::carry(const protocol::ChangePlan::Move& move, const Baseline& old) {
    if (!liesWithin(move.from, old.agreed_.size()) || !liesWithin(move.to, agreed_.size())) return false;
    // What this leaves out, the first write makes up for.
    if (move.from.bit || move.to.bit || move.from.size != move.to.size) return true;
    std::copy_n(old.agreed_.begin() + move.from.offset, move.from.size, agreed_.begin() + move.to.offset);
    return true;
}

void Baseline::writeAside(Bytes& out) {
    core_.save(progress_);
    writeProgress(out, index_, progress_, {});
    writeBlock(out, {0, std::as_const(core_).variables()});
}

void Baseline::write(Bytes& out, std::optional<std::uint32_t> taskAboutToRun, std::span<const std::uint8_t> ahead) {
    const std::size_t start = out.size();
    core_.save(progress_);
    writeProgress(out, index_, progress_, taskAboutToRun);
    if (basis_ == Basis::None) {
        writeBlocks(out);
    } else {
        out.insert(out.end(), ahead.begin(), ahead.end());
        writeSuspects(out);
    }
    opening_ = pristine_ = false;
    invariant(out.size() - start <= room_ + ahead.size(), "a core's changes fit their room");
}

Bytes Baseline::writeAhead(std::span<const std::uint8_t> copy) {
    Bytes ahead;
    writeChangedWords(ahead, copy, 0, copy.size());
    endRun(ahead);
    return ahead;
}

void Baseline::endRun(Bytes& out) {
    if (!run_.bytes().empty()) writeDeltas(out, run_.bytes());
    run_.clear();
}

void Baseline::writeBlocks(Bytes& out) {
    const std::span<const std::uint8_t> memory = std::as_const(core_).variables();
    const auto changedAt = [&](std::size_t at) {
        return opening_ || std::memcmp(&memory[at], &agreed_[at], std::min(kBlockSize, memory.size() - at)) != 0;
    };
    for (std::size_t at = 0; at < memory.size(); at += kBlockSize) {
        const std::size_t begin = at;
        while (at < memory.size() && changedAt(at)) at += kBlockSize;
        if (at == begin) continue;
        const auto block = memory.subspan(begin, std::min(at, memory.size()) - begin);
        std::ranges::copy(block, &agreed_[begin]);
        writeBlock(out, {static_cast<std::uint32_t>(begin), block});
    }
}

/// `changed` has a bit for each word from `begin` on.
[[gnu::always_inline]] inline void Baseline::writeWords(Bytes& out, std::span<const std::uint8_t> memory,
                                                        std::size_t begin, std::uint64_t changed) {
    const std::span<std::uint8_t> agreed = agreed_;
    for (; changed != 0; changed &= changed - 1) {
        const std::size_t at = begin + std::countr_zero(changed) * kWordSize;
        const Word before = loadWord(agreed, at), after = loadWord(memory, at);
        storeWord(agreed, at, after);
        run_.add(at / kWordSize, before, after);
        if (run_.isFull()) endRun(out);
    }
}

void Baseline::writeSuspects(Bytes& out) {
    const std::span<const std::uint8_t> variables = std::as_const(core_).variables();
    const std::uint8_t* const memory = variables.data();
    std::array<bytecode::Range, kRangesInBatch> batch;
    suspects_.beginPass(opening_);
    for (auto ranges = suspects_.next(batch); !ranges.empty(); ranges = suspects_.next(batch)) {
        for (const auto& [offset, size] : ranges) {
            __builtin_prefetch(memory + offset);
            __builtin_prefetch(&agreed_[offset]);
            __builtin_prefetch(memory + offset + size - 1);
            __builtin_prefetch(&agreed_[offset + size - 1]);
        }
        for (const auto& [offset, size] : ranges) {
            // Scattered changes come as lone cards, and a constant size unrolls their comparison.
            if (size == kLoneCard) {
                writeWords(out, variables, offset, differingWords(memory + offset, &agreed_[offset], kLoneCard));
            } else {
                writeChangedWords(out, variables, offset, offset + size);
            }
        }
    }
    endRun(out);
}

/// `begin` is at a word. No later call in this write may find a change before `end`.
void Baseline::writeChangedWords(Bytes& out, std::span<const std::uint8_t> memory, std::size_t begin, std::size_t end) {
    for (; begin < end; begin += kStride) {
        const std::size_t size = std::min(kStride, end - begin);
        if (size == kStride && std::memcmp(&memory[begin], &agreed_[begin], kStride) == 0) continue;
        writeWords(out, memory, begin, differingWords(&memory[begin], &agreed_[begin], size));
    }
}

bool Baseline::apply(const CoreChange& change) {
    const std::span<std::uint8_t> memory = core_.variables();
    if (change.progress.tasks.size() != code_.tasks.size() ||
        (change.taskAboutToRun && *change.taskAboutToRun >= code_.tasks.size())) {
        return false;
    }
    if (std::exchange(opening_, false) && basis_ != Basis::None) std::ranges::copy(agreed_, memory.begin());
    pristine_ = false;
    for (const auto& [offset, bytes] : change.blocks) {
        if (offset > memory.size() || bytes.size() > memory.size() - offset) return false;
        std::ranges::copy(bytes, agreed_.begin() + offset);
        std::ranges::copy(bytes, memory.begin() + offset);
    }
    // The core's own memory is no basis for them, since a force changes that at once.
    if (!std::ranges::all_of(change.deltas, [&](const auto& run) { return applyDeltas(run, agreed_, memory); }))
        return false;
    core_.restore(change.progress);
    return true;
}

bool restartAll(std::span<Baseline* const> cores, Basis basis, const protocol::ChangePlan* plan,
                std::span<Baseline* const> old) {
    for (Baseline* core : cores) core->restart(basis);
    if (basis != Basis::Carried) return true;
    return plan && std::ranges::all_of(plan->moves, [&](const protocol::ChangePlan::Move& move) {
               return move.from.core < old.size() && move.to.core < cores.size() &&
                      cores[move.to.core]->carry(move, *old[move.from.core]);
           });
}

}  // namespace bumpless::redundancy
