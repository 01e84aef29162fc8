#pragma once

#include <cstdint>
#include <span>

#include "runtime/core/scan/core_status.h"

/// All that a port supplies. Its interrupt handlers call the functions at the end of cpu.h.
/// Either core calls these, unless they are marked otherwise.
namespace bumpless::board {

inline constexpr unsigned kCores = 2;

// Cores

/// 0 or 1: the one that calls.
unsigned core();
/// Once on each core, core 0 first: sets up its clocks, devices and interrupts.
void prepare();
std::uint32_t cyclesPerSecond();
void startSecondCore(const void* vectorTable);
/// Makes the other core call cpu::onDoorbell().
void ringOtherCore();

// Clock

/// The same on both cores, and never going back. It is called at least once in every tick, also from interrupts.
Nanos now();
/// Makes this core call cpu::onAlarm() once, after at most a second. It replaces the earlier alarm.
void setAlarm(Nanos delay);

// UART, on core 0. What arrives goes to cpu::onByte().

void send(std::span<const std::uint8_t> bytes);

// The semaphore of the shared sectors, with the memory barriers that it needs.

bool tryAcquire();
void release();

// I/O. Bit 0 is %IX0.0 or %QX0.0, and bit 8 is %IX1.0 or %QX1.0.

/// The bits that exist.
std::uint32_t inputMask();
std::uint32_t readInputs();
void writeOutputs(std::uint32_t bits);

// Memory, on core 0

/// What is left beside the firmware's own data and stacks. Both cores see it alike, with no cache between them.
std::span<std::uint8_t> ram();
/// For applications: three equal slots, each of whole erase blocks.
std::span<const std::uint8_t> flash();
/// From the start of a slot, and at least that much.
void eraseFlash(std::size_t offset, std::size_t size);
/// Into erased flash, from a multiple of 256 bytes.
void programFlash(std::size_t offset, std::span<const std::uint8_t> bytes);
/// For RETAIN data: it keeps its content without power, and bears five writes a second. It may be empty.
std::span<std::uint8_t> backupRam();
/// A few bytes that a reset leaves alone.
std::span<char> resetNote();

}  // namespace bumpless::board
