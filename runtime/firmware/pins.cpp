#include "runtime/firmware/pins.h"

#include <algorithm>
#include <atomic>
#include <cstring>

#include "runtime/core/bytecode/opcodes.h"
#include "runtime/firmware/board.h"

namespace bumpless::firmware {
namespace {

std::atomic<std::uint32_t> driven[board::kCores];

void drive(unsigned core, std::uint32_t bits) {
    if (driven[core] == bits) return;
    driven[core] = bits;
    // The other core may be writing an older sum just now.
    std::uint32_t sum = 0;
    do {
        sum = driven[0] | driven[1];
        board::writeOutputs(sum);
    } while (sum != (driven[0] | driven[1]));
}

/// The outputs that the precycle fills are copies of the other core's. They lag, and outlast its stop.
std::uint32_t copiedOutputs(const bytecode::Core& code) {
    std::uint32_t mask = 0;
    const bytecode::Range routine = code.routines[code.precycle].code;
    for (std::uint32_t pc = routine.offset; pc < routine.offset + routine.size;) {
        const std::uint32_t* words = &code.code[pc];
        const bytecode::Head head = bytecode::Head::decode(*words);
        pc += bytecode::wordsOfInstruction(*bytecode::findOp(head.op));
        const bool isBit = head.op == bytecode::Op::SetBit;
        if (!isBit && head.op != bytecode::Op::Move && head.op != bytecode::Op::Copy) continue;
        const std::uint32_t size = head.op == bytecode::Op::Copy ? words[2] : bytecode::sizeOf(head.type);
        for (std::uint32_t byte = 0; byte < sizeof mask; ++byte) {
            if (code.outputs.offset + byte - words[1] < size) mask |= (isBit ? 1U << words[3] : 0xFFU) << 8 * byte;
        }
    }
    return mask;
}

}  // namespace

Pins::Pins(unsigned core, const bytecode::Core& code) : core_(core), copies_(copiedOutputs(code)) {}

void Pins::switchOff(unsigned core) { drive(core, 0); }

void Pins::readInputs(std::span<std::uint8_t> inputs) {
    if (inputs.empty()) return;
    std::uint32_t bits = 0;
    const std::size_t size = std::min(inputs.size(), sizeof bits);
    std::memcpy(&bits, inputs.data(), size);
    bits = (bits & ~board::inputMask()) | board::readInputs();
    std::memcpy(inputs.data(), &bits, size);
}

void Pins::sendOutputs(std::uint32_t, std::span<const std::uint8_t> outputs) {
    std::uint32_t bits = 0;
    std::memcpy(&bits, outputs.data(), std::min(outputs.size(), sizeof bits));
    drive(core_, bits & ~copies_);
}

}  // namespace bumpless::firmware
