#include "runtime/core/bytecode/verifier.h"

#include <algorithm>

#include "runtime/core/bytecode/opcodes.h"

namespace bumpless::bytecode {
namespace {

// Keeps deadlines far from the end of a 64-bit clock.
constexpr std::int64_t kLongestPeriodNs = 365LL * 86400 * 1'000'000'000;

bool fits(std::uint64_t offset, std::uint64_t size, std::uint64_t limit) { return offset + size <= limit; }

bool isIn(unsigned type, std::uint16_t types) { return type <= unsigned(Scalar::F64) && (types >> type & 1) != 0; }

bool hasValidDetail(Head head) {
    switch (head.op) {
    case Op::Convert: return isIn(head.detail, kAnyType);
    case Op::TextMove: return isIn(head.detail, kTexts);
    case Op::Math: return head.detail <= unsigned(MathFunction::Trunc);
    case Op::Format:
    case Op::Parse: return head.detail <= unsigned(Notation::LongDateTime);
    default: return head.detail == 0;
    }
}

class CoreVerifier {
public:
    CoreVerifier(const Image& image, const Core& core)
        : image_(image), core_(core), starts_(core.code.size()), depths_(core.routines.size()) {}

    Message verify() {
        if (const Phrase problem = checkTables()) return problem;
        for (routine_ = 0; routine_ < core_.routines.size(); ++routine_) {
            if (const Phrase problem = checkRoutine()) {
                return msg("%1, word %2: %3", core_.routines[routine_].name, pc_, problem);
            }
        }
        return {};
    }

private:
    bool isEntry(std::uint32_t r) const { return r < core_.routines.size() && core_.routines[r].instanceSize == 0; }
    bool isExchange(std::uint32_t r) const { return r == core_.precycle || r == core_.postcycle; }

    Phrase checkTables() const {
        if (core_.writableSize < kSystemSize || core_.writableSize > core_.memorySize ||
            core_.memorySize > kMaxMemorySize || core_.initial.size() > core_.memorySize) {
            return phrase("the memory sizes are out of range");
        }
        for (const Range& area : {core_.inputs, core_.outputs, core_.markers}) {
            if (!fits(area.offset, area.size, core_.memorySize)) return phrase("an I/O area is outside memory");
        }
        if (!isEntry(core_.precycle) || !isEntry(core_.postcycle))
            return phrase("the precycle or postcycle is missing");
        for (const Task& task : core_.tasks) {
            if (!isEntry(task.routine) || isExchange(task.routine)) return phrase("a task has no routine of its own");
            for (const std::int64_t ns : {task.intervalNs, task.watchdogNs}) {
                if (ns <= 0 || ns > kLongestPeriodNs) return phrase("a task's interval or watchdog is out of range");
            }
        }
        const auto hasFile = [&](const SourceLine& at) { return at.line == 0 || at.file < image_.sources.size(); };
        if (!std::ranges::is_sorted(core_.lines, {}, &SourceLine::pc) || !std::ranges::all_of(core_.lines, hasFile)) {
            return phrase("the line table is damaged");
        }
        return Phrase();
    }

    Phrase checkRoutine() {
        const Range code = core_.routines[routine_].code;
        // Routines follow one another, so no word is read in two ways.
        if (code.offset < pc_ || !fits(code.offset, code.size, core_.code.size()))
            return phrase("the code is misplaced");
        const std::uint32_t end = code.offset + code.size;
        const OpInfo* info = nullptr;
        for (pc_ = code.offset; pc_ < end; pc_ += wordsOfInstruction(*info)) {
            info = findOp(Head::decode(core_.code[pc_]).op);
            if (!info) return phrase("unknown instruction");
            if (!fits(pc_, wordsOfInstruction(*info), end)) return phrase("the instruction is cut short");
            starts_[pc_] = true;
        }
        if (!info || info->op != Op::Return) return phrase("the routine does not end with RET");
        for (pc_ = code.offset; pc_ < end; pc_ += wordsOfInstruction(*info)) {
            info = findOp(Head::decode(core_.code[pc_]).op);
            if (const Phrase problem = checkInstruction(*info, &core_.code[pc_])) return problem;
        }
        return Phrase();
    }

    Phrase checkInstruction(const OpInfo& info, const std::uint32_t* words) {
        const Head head = Head::decode(*words);
        if (!isIn(unsigned(head.type), info.types) || !hasValidDetail(head))
            return phrase("the type does not suit the instruction");
        const std::uint32_t* word = words + 1;
        for (const char operand : info.operands) {
            if (const Phrase problem = checkOperand(operand, head, word)) return problem;
            word += wordsOfOperand(operand);
        }
        switch (head.op) {
        case Op::Call: return isEntry(words[1]) ? Phrase() : phrase("the callee needs an instance");
        case Op::CallBlock:
            return words[3] >= core_.routines[words[1]].instanceSize ? Phrase() : phrase("the instance is too small");
        case Op::GetBit:
        case Op::SetBit: return words[3] < 8 ? Phrase() : phrase("no such bit");
        case Op::SharedIn:
        case Op::SharedOut:
            if (!isExchange(routine_)) return phrase("shared memory is used outside the precycle and postcycle");
            return fits(words[3], words[2], image_.shared.size()) && words[2] > 0
                       ? Phrase()
                       : phrase("the sector is outside shared memory");
        default: return Phrase();
        }
    }

    Phrase checkOperand(char operand, Head head, const std::uint32_t* word) {
        const Routine& routine = core_.routines[routine_];
        if (operand == 'n') return Phrase();
        if (operand == 'j') {
            return *word - routine.code.offset < routine.code.size && starts_[*word]
                       ? Phrase()
                       : phrase("the jump misses the routine's instructions");
        }
        if (operand == 'r') {
            if (*word >= routine_ || isExchange(*word)) return phrase("that routine cannot be called from here");
            depths_[routine_] = std::max(depths_[routine_], depths_[*word] + 1);
            return depths_[routine_] <= kMaxCallDepth ? Phrase() : phrase("calls are nested too deeply");
        }
        const std::uint32_t limit = *word & kInInstance ? routine.instanceSize : core_.memorySize;
        return fits(*word & ~kInInstance, extentOfOperand(operand, head, word), limit)
                   ? Phrase()
                   : phrase("an operand is outside memory");
    }

    const Image& image_;
    const Core& core_;
    std::vector<bool> starts_;
    std::vector<std::uint32_t> depths_;
    std::uint32_t routine_ = 0;
    std::uint32_t pc_ = 0;
};

}  // namespace

Message verify(const Image& image) {
    if (image.cores.empty()) return phrase("there is no core");
    for (const Core& core : image.cores) {
        const Message problem = CoreVerifier(image, core).verify();
        if (!problem.empty()) return msg("%1: %2", core.name, problem);
    }
    return {};
}

}  // namespace bumpless::bytecode
