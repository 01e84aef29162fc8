#include <algorithm>

#include "runtime/engines/optimiser/passes.h"

namespace bumpless::optimiser {
namespace {

constexpr std::size_t kFewestCases = 6;
/// The table may have this many entries for each case.
constexpr std::int64_t kSparseness = 16;

bool isTest(const Instruction& each) {
    return each.code == Code::Branch && !each.goesBack && each.comparison == Code::Equal && isInteger(each.type) &&
           each.in[0].isStored() && each.in[0].size <= 4 && each.in[1].isConstant();
}

class SwitchBuilder {
public:
    explicit SwitchBuilder(Routine& routine)
        : routine_(routine), code_(routine.code), positions_(routine.labels), isFreeTest_(code_.size()) {
        std::ptrdiff_t alive = 0;
        for (std::uint32_t i = 0; i < code_.size(); ++i) {
            const Instruction& each = code_[i];
            if (each.code == Code::Label) positions_[each.destination] = i;
            alive += int(each.out.isValue() && !each.out.isLast) - std::ranges::count_if(each.in, &Operand::isLast);
            // No Value may be alive at the labels that a table needs.
            isFreeTest_[i] = isTest(each) && alive == 0;
        }
    }

    void build() {
        for (std::uint32_t i = 0; i < code_.size(); ++i) {
            if (isFreeTest_[i]) followChain(i);
        }
        if (additions_.empty()) return;
        std::ranges::stable_sort(additions_, {}, &Addition::before);
        std::vector<Instruction> result;
        result.reserve(code_.size() + additions_.size());
        auto addition = additions_.begin();
        for (std::uint32_t i = 0; i < code_.size(); ++i) {
            for (; addition != additions_.end() && addition->before == i; ++addition)
                result.push_back(addition->instruction);
            result.push_back(code_[i]);
        }
        code_ = std::move(result);
    }

private:
    struct Case {
        std::int64_t value;
        std::uint32_t position;
    };
    struct Addition {
        std::uint32_t before;
        Instruction instruction;
    };

    /// The tests stay where they are, for the values beyond the table and for other jumps into the chain.
    void followChain(std::uint32_t first) {
        const Operand selector = code_[first].in[0];
        std::vector<Case> cases;
        std::uint32_t at = first;
        while (isFreeTest_[at] && code_[at].in[0].is(selector)) {
            const Instruction& test = code_[at];
            isFreeTest_[at] = false;
            const std::uint32_t next = at + 1, away = positions_[test.destination];
            cases.push_back({std::int64_t(test.in[1].at), test.negated ? next : away});
            at = test.negated ? away : next;
            if (code_[at].code == Code::Label && !code_[at].goesBack) ++at;
        }
        const auto [low, high] = std::ranges::minmax(cases, {}, &Case::value);
        const std::int64_t count = high.value - low.value + 1;
        if (cases.size() < kFewestCases || count > kSparseness * std::ssize(cases)) return;

        const auto table = std::uint32_t(routine_.cases.size());
        const std::uint32_t otherwise = labelAt(at);
        routine_.cases.resize(table + count, otherwise);
        for (auto each = cases.rbegin(); each != cases.rend(); ++each)
            routine_.cases[table + each->value - low.value] = labelAt(each->position);
        additions_.push_back({first,
                              {.code = Code::Switch,
                               .type = unsignedOfSize(selector.size),
                               .destination = table,
                               .count = std::uint32_t(count),
                               .offset = std::uint32_t(low.value),
                               .in = {selector}}});
    }

    std::uint32_t labelAt(std::uint32_t position) {
        additions_.push_back({position, label(routine_.labels)});
        return routine_.labels++;
    }

    Routine& routine_;
    std::vector<Instruction>& code_;
    std::vector<std::uint32_t> positions_;
    std::vector<bool> isFreeTest_;
    std::vector<Addition> additions_;
};

}  // namespace

void buildSwitches(Routine& routine) { SwitchBuilder(routine).build(); }

}  // namespace bumpless::optimiser
