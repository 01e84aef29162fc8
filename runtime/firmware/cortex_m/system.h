#pragma once

#include <cstdint>

/// What every Cortex-M has.
namespace bumpless::cpu {

inline volatile std::uint32_t& registerAt(std::uintptr_t address) {
    return *reinterpret_cast<volatile std::uint32_t*>(address);
}

inline void enableInterrupt(unsigned number) {
    constexpr std::uintptr_t kSetEnable = 0xE000E100;
    registerAt(kSetEnable + number / 32 * 4) = 1U << number % 32;
}

/// The number of the device interrupt that is being handled.
inline unsigned activeInterrupt() {
    unsigned exception = 0;
    asm volatile("mrs %0, ipsr" : "=r"(exception));
    return exception - 16;
}

/// Every device interrupt of both cores comes here. The board defines it.
void onInterrupt();

// For the vector table

void startTicks();
void onTick();
void onSwitch();
const void* secondVectorTable();

}  // namespace bumpless::cpu
