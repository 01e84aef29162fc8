#include "compiler/backend/codegen/listing.h"

#include <iomanip>
#include <map>
#include <sstream>

#include "runtime/core/bytecode/opcodes.h"

namespace bumpless::codegen {
namespace {

constexpr const char* kScalarNames[] = {"BOOL", "I8", "I16", "I32", "I64", "U8", "U16", "U32", "U64", "F32", "F64"};

using Lines = std::vector<std::string>;

void listMemory(std::ostream& out, const bytecode::Image& image, const Layout& layout, std::size_t index) {
    const bytecode::Core& core = image.cores[index];
    const CoreLayout& placed = layout.cores[index];
    out << "Core " << core.name << ": " << core.memorySize << " bytes of data, " << core.code.size()
        << " words of code\n\n";
    for (std::size_t i = 0; i < layout.sectors.size(); ++i) {
        const Sector& sector = layout.sectors[i];
        if (!placed.sectors[i]) continue;
        out << "  " << (sector.writer == index ? "WRITE sector" : "READ sector from " + image.cores[sector.writer].name)
            << " at @" << *placed.sectors[i] << ", " << sector.shared.size << " bytes, shared memory offset "
            << sector.shared.offset << "\n";
    }
    std::map<std::pair<std::uint32_t, std::string>, std::string> rows;
    for (const auto& [variable, address] : placed.addresses)
        rows[{address.offset, variable->name}] = variable->type->name;
    for (const auto& [instance, offset] : placed.instances) rows[{offset, instance->name}] = instance->program->name;
    for (const auto& [function, offset] : placed.frames) rows[{offset, function->name}] = "function frame";
    for (const auto& [key, type] : rows)
        out << "    @" << std::setw(8) << key.first << key.second << " : " << type << "\n";
    out << "    @" << std::setw(8) << core.writableSize << "constants and temporaries\n";
}

std::uint32_t listInstruction(std::ostream& out, const bytecode::Core& core, std::uint32_t pc) {
    const bytecode::Head head = bytecode::Head::decode(core.code[pc]);
    const bytecode::OpInfo& info = *bytecode::findOp(head.op);
    std::string mnemonic(info.mnemonic);
    if (info.types != bytecode::kNoType) mnemonic += std::string(".") + kScalarNames[int(head.type)];
    if (head.op == bytecode::Op::Convert)
        mnemonic += std::string(".") + kScalarNames[head.detail];
    else if (head.op == bytecode::Op::Math)
        mnemonic += "." + std::to_string(head.detail);
    out << "    " << std::setw(7) << pc++ << std::setw(info.operands.empty() ? 0 : 14) << mnemonic;
    const char* separator = "";
    for (const char operand : info.operands) {
        const std::uint32_t word = core.code[pc];
        out << separator;
        if (operand == 'r')
            out << core.routines[word].name;
        else if (operand == 'n' || operand == 'j')
            out << word;
        else
            out << (word & bytecode::kInInstance ? "this+" : "@") << (word & ~bytecode::kInInstance);
        if (bytecode::wordsOfOperand(operand) == 2) out << "[" << core.code[pc + 1] << "]";
        pc += bytecode::wordsOfOperand(operand);
        separator = ", ";
    }
    out << "\n";
    return pc;
}

}  // namespace

std::string listing(const bytecode::Image& image, const Layout& layout) {
    std::vector<Lines> files;
    for (const bytecode::Source& source : image.sources) {
        std::istringstream text(source.text);
        files.emplace_back();
        for (std::string line; std::getline(text, line);)
            files.back().push_back(line.erase(0, line.find_first_not_of(" \t")));
    }
    std::ostringstream out;
    out << std::left;
    for (std::size_t i = 0; i < image.cores.size(); ++i) {
        const bytecode::Core& core = image.cores[i];
        listMemory(out, image, layout, i);
        for (const bytecode::Routine& routine : core.routines) {
            out << "\n  " << routine.name << ":\n";
            for (std::uint32_t pc = routine.code.offset; pc < routine.code.offset + routine.code.size;) {
                const bytecode::SourceLine* at = core.lineAt(pc);
                if (at && at->pc == pc && at->line <= files[at->file].size()) {
                    out << "    ; " << image.sources[at->file].path << ":" << at->line << "  "
                        << files[at->file][at->line - 1] << "\n";
                }
                pc = listInstruction(out, core, pc);
            }
        }
        out << "\n";
    }
    return out.str();
}

}  // namespace bumpless::codegen
