// How core 0 is shared. Its scan loop runs on the process stack and its server on the main stack, and PendSV changes
// between them. The scan loop comes first, but one that never rests lends the server a tick now and then: otherwise an
// endless loop, or a task with too short an interval, could never be stopped or replaced.

#include <array>
#include <atomic>
#include <new>

#include "runtime/firmware/board.h"
#include "runtime/firmware/cortex_m/system.h"
#include "runtime/firmware/cpu.h"
#include "runtime/firmware/firmware.h"

// From the linker script.
extern std::uint32_t scanStackBottom[], scanStackTop[];

namespace bumpless::cpu {
namespace {

constexpr std::uintptr_t kTickControl = 0xE000E010, kTickReload = 0xE000E014, kTickValue = 0xE000E018;
constexpr std::uintptr_t kInterruptControl = 0xE000ED04, kSystemPriorities = 0xE000ED20;

/// A sleep of this length lets the server get on.
constexpr Nanos kRest = kMillisecond / 2;
constexpr unsigned kTicksBeforeLoan = 4;

std::atomic<bool> scanLoopRung[board::kCores], serverRung;
std::atomic<bool> scanLoopAwake, resting, lent;
std::atomic<unsigned> busyTicks;
Nanos lastTick[board::kCores];

/// Longer than a packet, since the server may not run before the whole has come.
std::array<std::uint8_t, 1024> arrived;
std::atomic<std::size_t> arrivedEnd, takenEnd;

/// A wait inside this ends when an interrupt is pending, and its handler runs afterwards.
struct Uninterrupted {
    Uninterrupted() { asm volatile("cpsid i" ::: "memory"); }
    ~Uninterrupted() { asm volatile("cpsie i; isb" ::: "memory"); }
};

void waitForInterrupt() { asm volatile("dsb; wfi" ::: "memory"); }

void reconsider() { registerAt(kInterruptControl) = 1U << 28; }

void wakeOwnScanLoop() {
    const unsigned core = board::core();
    scanLoopRung[core] = true;
    if (core != 0) return;
    scanLoopAwake = true;
    reconsider();
}

}  // namespace

extern "C" [[gnu::used]] bool scanLoopRunsNext() { return scanLoopAwake && !lent; }

[[gnu::naked]] void onSwitch() {
    asm volatile(
        "    push {r4, lr}\n"
        "    bl scanLoopRunsNext\n"
        "    pop {r4, lr}\n"
        "    ubfx r1, lr, #2, #1\n"  // whether it ran until now
        "    cmp r0, r1\n"
        "    beq 2f\n"
        "    mrs r1, psp\n"
        "    cbz r0, 1f\n"
        "    push {r3-r11, lr}\n"  // r3 keeps the stack aligned
        "    ldmia r1!, {r4-r11, lr}\n"
        "    msr psp, r1\n"
        "    bx lr\n"
        "1:  stmdb r1!, {r4-r11, lr}\n"
        "    msr psp, r1\n"
        "    pop {r3-r11, lr}\n"
        "2:  bx lr\n");
}

void startScanLoops() {
    // As if onSwitch had left the scan loop just before its first instruction.
    struct Frame {
        std::uint32_t r4to11[8] = {}, exceptionReturn = 0xFFFFFFFD;
        std::uint32_t core = 0, r1to3[3] = {}, r12 = 0, lr = 0;
        std::uint32_t pc = reinterpret_cast<std::uintptr_t>(&firmware::runScanLoop) & ~1U, status = 1U << 24;
    };
    void* top = scanStackTop;
    asm("" : "+r"(top));  // the compiler takes the symbol for the start of an array
    const Frame* frame = new (static_cast<Frame*>(top) - 1) Frame;
    asm volatile("msr psp, %0" ::"r"(frame) : "memory");
#ifdef __ARM_ARCH_8M_MAIN__
    asm volatile("msr psplim, %0" ::"r"(scanStackBottom));
#endif
    registerAt(kSystemPriorities) = 0xFFU << 16;  // PendSV after all others
    startTicks();
    wakeOwnScanLoop();
    board::startSecondCore(secondVectorTable());
}

void startTicks() {
    registerAt(kTickReload) = board::cyclesPerSecond() / 1000 * kTickMs - 1;
    registerAt(kTickValue) = 0;
    registerAt(kTickControl) = 0b111;  // on the processor's clock, with its interrupt
}

void onTick() {
    // An emulator that has been held up sends the missed ticks in a burst, which must not trip the watchdog.
    const unsigned core = board::core();
    const Nanos now = board::now();
    if (now - lastTick[core] < kTickMs * kMillisecond / 2) return;
    lastTick[core] = now;
    firmware::tick(core);
    if (core != 0) return;
    const bool lends = !resting && ++busyTicks > kTicksBeforeLoan;
    if (lends) busyTicks = 0;
    if (lent.exchange(lends) != lends) reconsider();
}

void sleep(Nanos time) {
    const unsigned core = board::core();
    board::setAlarm(time);
    if (const Uninterrupted guard; core != 0) {
        if (!scanLoopRung[core]) waitForInterrupt();
    } else if (!scanLoopRung[core]) {
        resting = time >= kRest;
        if (resting) busyTicks = 0;
        scanLoopAwake = false;
        reconsider();
    }
    if (core == 0) resting = false;
    scanLoopRung[core] = false;
}

void idle() {
    if (const Uninterrupted guard; !serverRung) {
        lent = false;
        scanLoopAwake ? reconsider() : waitForInterrupt();
    }
    serverRung = false;
}

void wakeScanLoop(unsigned core) { core == 0 ? wakeOwnScanLoop() : board::ringOtherCore(); }

void wakeServer() {
    if (board::core() != 0) return board::ringOtherCore();
    serverRung = true;
}

void onAlarm() { wakeOwnScanLoop(); }

void onDoorbell() { board::core() == 0 ? wakeServer() : wakeOwnScanLoop(); }

void onByte(std::uint8_t byte) {
    serverRung = true;
    if (arrivedEnd - takenEnd == arrived.size()) return;  // lost, like noise on the line
    arrived[arrivedEnd % arrived.size()] = byte;
    ++arrivedEnd;
}

std::optional<std::uint8_t> receive() {
    if (takenEnd == arrivedEnd) return std::nullopt;
    const std::uint8_t byte = arrived[takenEnd % arrived.size()];
    ++takenEnd;
    return byte;
}

}  // namespace bumpless::cpu
