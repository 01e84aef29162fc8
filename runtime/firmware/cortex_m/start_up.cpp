// The vector tables, the way from a reset to the firmware, and the way back after a fault.

#include <algorithm>
#include <array>
#include <cstring>
#include <string_view>

#include "runtime/firmware/board.h"
#include "runtime/firmware/cortex_m/system.h"
#include "runtime/firmware/cpu.h"
#include "runtime/firmware/firmware.h"

// From the linker script. It also makes sure that there are no static constructors.
extern std::uint8_t dataImage[], dataBegin[], dataEnd[], zeroedBegin[], zeroedEnd[];
extern std::uint32_t serverStackBottom[], serverStackTop[], secondStackBottom[], secondStackTop[];

namespace bumpless::cpu {
namespace {

constexpr std::string_view kFailureMark = "FAILED:";

void guardStack([[maybe_unused]] const void* bottom) {
#ifdef __ARM_ARCH_8M_MAIN__
    asm volatile("msr msplim, %0" ::"r"(bottom));
#endif
}

void resetFirstCore() {
    guardStack(serverStackBottom);
    std::memcpy(dataBegin, dataImage, dataEnd - dataBegin);
    std::memset(zeroedBegin, 0, zeroedEnd - zeroedBegin);
    board::prepare();
    firmware::runServer();
}

void resetSecondCore() {
    guardStack(secondStackBottom);
    board::prepare();
    startTicks();
    firmware::runScanLoop(1);
}

extern "C" [[gnu::used]] void reportProcessorFault() { fail(phrase("a processor faulted")); }

/// The fault may be that the stack is full.
[[gnu::naked]] void onFault() {
#ifdef __ARM_ARCH_8M_MAIN__
    asm volatile("movs r0, #0; msr msplim, r0");
#endif
    asm volatile("b reportProcessorFault");
}

using Handler = void (*)();

struct alignas(1024) VectorTable {
    const void* stack;
    std::array<Handler, 255> handlers;  // from exception 1 on
};

constexpr VectorTable vectorTable(const void* stack, Handler reset) {
    VectorTable table{stack, {}};
    table.handlers.fill(onInterrupt);
    std::fill_n(table.handlers.begin(), 13, onFault);
    table.handlers[0] = reset;
    table.handlers[13] = onSwitch;
    table.handlers[14] = onTick;
    return table;
}

[[gnu::used, gnu::section(".vectors")]] constexpr VectorTable kFirstTable = vectorTable(serverStackTop, resetFirstCore);
constexpr VectorTable kSecondTable = vectorTable(secondStackTop, resetSecondCore);

}  // namespace

const void* secondVectorTable() { return &kSecondTable; }

void fail(Phrase cause) {
    constexpr std::uintptr_t kResetControl = 0xE000ED0C;
    asm volatile("cpsid i" ::: "memory");
    const std::span<char> note = board::resetNote();
    std::ranges::fill(note, 0);
    kFailureMark.copy(note.data(), kFailureMark.size());
    std::strncpy(&note[kFailureMark.size()], cause.text, note.size() - kFailureMark.size() - 1);
    board::writeOutputs(0);
    asm volatile("dsb" ::: "memory");
    registerAt(kResetControl) = 0x05FA0004;
    while (true) asm volatile("wfi");
}

std::string takeFailure() {
    const std::span<char> note = board::resetNote();
    const std::string text(note.begin(), std::ranges::find(note, 0));
    std::ranges::fill(note, 0);
    return text.starts_with(kFailureMark) ? text.substr(kFailureMark.size()) : "";
}

}  // namespace bumpless::cpu
