#include "compiler/backend/codegen/assembler.h"

#include <algorithm>
#include <bit>

#include "compiler/backend/limit_error.h"

namespace bumpless::codegen {

void Assembler::beginRoutine(std::string name, std::uint32_t instanceSize) {
    core_.routines.push_back({std::move(name), {pc(), 0}, instanceSize});
    setLine({});
}

std::uint32_t Assembler::endRoutine() {
    emit({bytecode::Op::Return}, {});
    for (const std::uint32_t word : jumpWords_) core_.code[word] = labels_[core_.code[word]];
    jumpWords_.clear();
    labels_.clear();
    // A caller's temporaries are alive while this routine runs, so routines share none.
    taken_.clear();
    freeBySize_.clear();
    core_.routines.back().code.size = pc() - core_.routines.back().code.offset;
    return std::uint32_t(core_.routines.size() - 1);
}

void Assembler::setLine(bytecode::SourceLine line) {
    std::vector<bytecode::SourceLine>& lines = core_.lines;
    if (!lines.empty() && lines.back().pc == pc()) lines.pop_back();
    if (lines.empty() || lines.back().line != line.line || lines.back().file != line.file) {
        lines.push_back({pc(), line.file, line.line});
    }
}

void Assembler::emit(bytecode::Head head, std::initializer_list<std::uint32_t> operands) {
    core_.code.push_back(head.encode());
    core_.code.insert(core_.code.end(), operands);
}

Label Assembler::newLabel() {
    labels_.push_back(0);
    return Label(labels_.size() - 1);
}

void Assembler::bind(Label label) { labels_[label] = pc(); }

void Assembler::jump(Label to) {
    emit({bytecode::Op::Jump}, {to});
    jumpWords_.push_back(pc() - 1);
}

void Assembler::jumpIf(bool wanted, Slot condition, Label to) {
    emit({wanted ? bytecode::Op::JumpIf : bytecode::Op::JumpUnless}, {condition, to});
    jumpWords_.push_back(pc() - 1);
}

Slot Assembler::reserve(std::uint32_t size) {
    const std::size_t alignment = std::min(std::bit_ceil(size), 8U);
    const std::size_t offset = (core_.initial.size() + alignment - 1) / alignment * alignment;
    if (offset + size > bytecode::kMaxMemorySize) {
        throw LimitError(
            msg("%1 needs more than the limit of %2 MiB of memory", core_.name, bytecode::kMaxMemorySize >> 20));
    }
    core_.initial.resize(offset + size);
    return Slot(offset);
}

Slot Assembler::constant(std::vector<std::uint8_t> bytes) {
    const auto [entry, added] = constants_.try_emplace(std::move(bytes));
    if (added) {
        entry->second = reserve(std::uint32_t(entry->first.size()));
        std::ranges::copy(entry->first, core_.initial.begin() + entry->second);
    }
    return entry->second;
}

Slot Assembler::integer(std::int64_t value, std::uint32_t size) {
    std::vector<std::uint8_t> bytes(size);
    for (std::uint32_t i = 0; i < size; ++i) bytes[i] = std::uint8_t(value >> 8 * i);
    return constant(std::move(bytes));
}

Slot Assembler::temporary(std::uint32_t size) {
    std::vector<Slot>& free = freeBySize_[size];
    if (free.empty()) free.push_back(reserve(size));
    taken_.push_back({free.back(), size});
    free.pop_back();
    return taken_.back().offset;
}

Assembler::Scope::~Scope() {
    for (; owner_.taken_.size() > taken_; owner_.taken_.pop_back()) {
        owner_.freeBySize_[owner_.taken_.back().size].push_back(owner_.taken_.back().offset);
    }
}

}  // namespace bumpless::codegen
