#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "runtime/core/message.h"
#include "runtime/core/scan/core_status.h"

/// What the firmware has in place of an operating system; cortex_m/ implements it. Each core runs a scan loop. Core 0
/// also runs the server, in the time that its scan loop leaves. Any wait may end early.
namespace bumpless::cpu {

inline constexpr std::uint32_t kTickMs = 5;

// For the scan loops

void sleep(Nanos time);
void wakeServer();

// For the server

void startScanLoops();
void wakeScanLoop(unsigned core);
/// Until it is woken, a byte arrives or the next tick.
void idle();
std::optional<std::uint8_t> receive();
/// The cause that fail() was given before this reset; empty if there was none. It is told only once.
std::string takeFailure();

/// For the firmware's own faults: switches the outputs off, and resets the board.
[[noreturn]] void fail(Phrase cause);

// For the board's interrupt handlers

void onAlarm();
void onDoorbell();
void onByte(std::uint8_t byte);

}  // namespace bumpless::cpu
