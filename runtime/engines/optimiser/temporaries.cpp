#include <ranges>
#include <unordered_map>
#include <utility>

#include "runtime/engines/optimiser/passes.h"

namespace bumpless::optimiser {
namespace {

/// One bit for each temporary that some block reads before it sets it.
using Set = std::uint64_t;

constexpr int kMostRounds = 8;
/// Bounds the working space of an engine.
constexpr std::size_t kMostTemporaries = 4096;

class Promoter {
public:
    Promoter(Routine& routine, const Survey& survey) : routine_(routine), survey_(survey), liveAt_(routine.labels) {}

    void promote() {
        findInherited();
        bool changed = inherited_ > 0;
        for (int round = 0; changed && round < kMostRounds; ++round) changed = followLives();
        if (changed) alwaysLive_ = ~Set{0};
        keepBequests();
        rename();
    }

private:
    struct Temporary {
        std::uint32_t block = 0;  ///< in which the current pass last saw it set
        Set bit = 0;
        bool staysInMemory = false;
        Operand current;
    };

    Temporary* temporaryOf(const Operand& operand) {
        if (operand.space != Space::Temporary) return nullptr;
        const auto [entry, added] = temporaries_.try_emplace(std::uint32_t(operand.at));
        if (added && temporaries_.size() > kMostTemporaries) entry->second.staysInMemory = true;
        return &entry->second;
    }

    Operand inMemory(const Operand& operand) const {
        return {.space = Space::Memory, .size = operand.size, .at = survey_.areas()[operand.at].begin};
    }

    void findInherited() {
        for (const Instruction& instruction : routine_.code) {
            for (const Operand& operand : instruction.in) {
                Temporary* read = temporaryOf(operand);
                if (!read || read->block == block_ || read->bit != 0) continue;
                if (inherited_ < 64) {
                    read->bit = Set{1} << inherited_++;
                } else {
                    read->staysInMemory = true;
                }
            }
            if (Temporary* set = temporaryOf(instruction.out)) set->block = block_;
            if (instruction.endsBlock()) ++block_;
        }
    }

    /// What is live once the instruction has run, given what is live at the next one.
    Set liveAfter(const Instruction& instruction, Set next) const {
        if (instruction.code == Code::Return) return 0;
        if (instruction.code == Code::Jump) next = 0;
        return instruction.jumps() ? next | liveAt_[instruction.destination] : next;
    }

    Set liveBefore(const Instruction& instruction, Set live) {
        if (const Temporary* set = temporaryOf(instruction.out)) live &= ~set->bit;
        for (const Operand& operand : instruction.in) {
            if (const Temporary* read = temporaryOf(operand)) live |= read->bit;
        }
        return live;
    }

    bool followLives() {
        bool changed = false;
        Set live = 0;
        for (const Instruction& instruction : routine_.code | std::views::reverse) {
            live = liveBefore(instruction, liveAfter(instruction, live));
            if (instruction.code == Code::Label)
                changed |= std::exchange(liveAt_[instruction.destination], live) != live;
        }
        alwaysLive_ = live;  // it comes from the routine's last run
        return changed;
    }

    /// Leaves in memory what a block sets for a later one.
    void keepBequests() {
        Set live = 0, bequeathed = 0;
        for (Instruction& instruction : routine_.code | std::views::reverse) {
            live = liveAfter(instruction, live);
            if (instruction.endsBlock()) bequeathed = live;
            live = liveBefore(instruction, live);
            const Temporary* set = temporaryOf(instruction.out);
            if (!set) continue;
            instruction.out.isLast = !set->staysInMemory && (set->bit & (bequeathed | alwaysLive_)) == 0;
            bequeathed &= ~set->bit;
        }
    }

    void rename() {
        for (Instruction& instruction : routine_.code) {
            for (Operand& operand : instruction.in) {
                if (const Temporary* read = temporaryOf(operand))
                    operand = read->block == block_ ? read->current : inMemory(operand);
            }
            if (Temporary* set = temporaryOf(instruction.out)) {
                Operand& out = instruction.out;
                set->current = out = out.isLast ? routine_.newValue(out.size) : inMemory(out);
                set->block = block_;
            }
            if (instruction.endsBlock()) ++block_;
        }
    }

    Routine& routine_;
    const Survey& survey_;
    std::unordered_map<std::uint32_t, Temporary> temporaries_;
    std::vector<Set> liveAt_;
    Set alwaysLive_ = 0;
    int inherited_ = 0;
    std::uint32_t block_ = 1;
};

}  // namespace

void promoteTemporaries(Routine& routine, const Survey& survey) { Promoter(routine, survey).promote(); }

}  // namespace bumpless::optimiser
