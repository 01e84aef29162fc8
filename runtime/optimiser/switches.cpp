#include <algorithm>

#include "runtime/optimiser/passes.h"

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
        : routine_(routine), code_(routine.code), positions_(routine.labels), isInChain_(code_.size()) {
        for (std::uint32_t i = 0; i < code_.size(); ++i) {
            if (code_[i].code == Code::Label) positions_[code_[i].target] = i;
        }
    }

    void build() {
        for (std::uint32_t i = 0; i < code_.size(); ++i) {
            if (isTest(code_[i]) && !isInChain_[i]) followChain(i);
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
        for (; isTest(code_[at]) && code_[at].in[0].is(selector) && !isInChain_[at];) {
            const Instruction& test = code_[at];
            isInChain_[at] = true;
            const std::uint32_t next = at + 1, away = positions_[test.target];
            cases.push_back({std::int64_t(test.in[1].at), test.negated ? next : away});
            at = test.negated ? away : next;
            while (code_[at].code == Code::Label && !code_[at].goesBack && at + 1 < code_.size()) ++at;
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
                               .target = table,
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
    std::vector<bool> isInChain_;
    std::vector<Addition> additions_;
};

}  // namespace

void buildSwitches(Routine& routine) { SwitchBuilder(routine).build(); }

}  // namespace bumpless::optimiser
