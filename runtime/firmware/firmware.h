#pragma once

/// What the processors run.
namespace bumpless::firmware {

/// On core 0, after a reset.
[[noreturn]] void runServer();
[[noreturn]] void runScanLoop(unsigned core);
/// From each core's timer interrupt, every cpu::kTickMs.
void tick(unsigned core);

}  // namespace bumpless::firmware
