// Arm's MPS2 board with the AN521 design: the two Cortex-M33 cores of an SSE-200. All addresses are the secure ones.

#include "runtime/firmware/board.h"

#include <algorithm>
#include <atomic>

#include "runtime/core/protocol/serial.h"
#include "runtime/firmware/cortex_m/system.h"
#include "runtime/firmware/cpu.h"
#include "runtime/firmware/mps2/layout.h"

// From the linker script.
extern std::uint8_t freeBegin[], freeEnd[];

namespace bumpless::board {
namespace {

using cpu::registerAt;

constexpr std::uint32_t kHertz = 20'000'000, kNanosPerCycle = 1'000'000'000 / kHertz;

constexpr std::uintptr_t kCoreNumber = 0x5001F000, kSecondVectors = 0x50021114, kCoreWait = 0x50021118;
constexpr std::uintptr_t kLedRegister = 0x50302000, kButtonRegister = 0x50302008, kCounter = 0x50302018;
constexpr std::uintptr_t kExternalRam = 0x80000000;
constexpr unsigned kFirstTimerInterrupt = 3, kDoorbellInterrupt = 6, kReceiveInterrupt = 32;

struct Timer {
    static constexpr std::uint32_t kEnable = 1, kInterrupts = 8;
    std::uint32_t control, value, reload, interruptClear;
};

struct Doorbell {
    std::uint32_t status, set, clear, unused;
};

struct Uart {
    static constexpr std::uint32_t kSending = 1, kReceiving = 2, kReceiveInterrupts = 8;
    std::uint32_t data, state, control, interruptClear, divider;
};

template <class Device>
volatile Device& deviceAt(std::uintptr_t address) {
    return *reinterpret_cast<volatile Device*>(address);
}

volatile Timer& timerOf(unsigned core) { return deviceAt<Timer>(0x50000000 + 0x1000 * core); }
volatile Doorbell& doorbellOf(unsigned core) { return deviceAt<Doorbell>(0x50003000 + sizeof(Doorbell) * core); }
volatile Uart& uart() { return deviceAt<Uart>(0x50200000); }
volatile mps2::Panel& panel() { return deviceAt<mps2::Panel>(kExternalRam + mps2::kPanelAt); }
std::uint8_t* external(std::size_t offset) { return reinterpret_cast<std::uint8_t*>(kExternalRam + offset); }

/// The counter has 32 bits and wraps every 215 s. These are the upper bits of a recent reading's full value.
constexpr unsigned kCoarseShift = 24;
std::atomic<std::uint32_t> coarseCycles;

std::atomic_flag semaphore;

}  // namespace

unsigned core() { return registerAt(kCoreNumber); }

void prepare() {
    cpu::enableInterrupt(kFirstTimerInterrupt + core());
    cpu::enableInterrupt(kDoorbellInterrupt);
    if (core() != 0) return;
    for (volatile std::uint8_t& button : panel().buttons) button = 0;
    writeOutputs(0);
    uart().divider = (kHertz + protocol::kDefaultBaud / 2) / protocol::kDefaultBaud;
    uart().control = Uart::kSending | Uart::kReceiving | Uart::kReceiveInterrupts;
    cpu::enableInterrupt(kReceiveInterrupt);
}

std::uint32_t cyclesPerSecond() { return kHertz; }

void startSecondCore(const void* vectorTable) {
    registerAt(kSecondVectors) = reinterpret_cast<std::uintptr_t>(vectorTable);
    registerAt(kCoreWait) = 0;
}

void ringOtherCore() { doorbellOf(1 - core()).set = 1; }

Nanos now() {
    std::uint32_t coarse = coarseCycles;
    const std::uint64_t recent = std::uint64_t{coarse} << kCoarseShift;
    const std::uint64_t cycles = recent + (registerAt(kCounter) - static_cast<std::uint32_t>(recent));
    if (const std::uint32_t next = cycles >> kCoarseShift; next != coarse)
        coarseCycles.compare_exchange_strong(coarse, next);
    return cycles * kNanosPerCycle;
}

void setAlarm(Nanos delay) {
    volatile Timer& timer = timerOf(core());
    timer.control = 0;
    timer.reload = kHertz;
    timer.value = static_cast<std::uint32_t>(delay) / kNanosPerCycle + 1;
    timer.control = Timer::kEnable | Timer::kInterrupts;
}

void send(std::span<const std::uint8_t> bytes) {
    for (const std::uint8_t byte : bytes) {
        while (uart().state & Uart::kSending) {
        }
        uart().data = byte;
    }
}

bool tryAcquire() { return !semaphore.test_and_set(std::memory_order_acquire); }

void release() { semaphore.clear(std::memory_order_release); }

std::uint32_t inputMask() { return 0b11; }

std::uint32_t readInputs() {
    return (registerAt(kButtonRegister) & inputMask()) | (panel().buttons[0] ? 1 : 0) | (panel().buttons[1] ? 2 : 0);
}

void writeOutputs(std::uint32_t bits) {
    registerAt(kLedRegister) = bits & ((1U << mps2::kLeds) - 1);
    panel().leds = registerAt(kLedRegister);
}

std::span<std::uint8_t> ram() { return {freeBegin, static_cast<std::size_t>(freeEnd - freeBegin)}; }

std::span<const std::uint8_t> flash() { return {external(mps2::kFlashAt), mps2::kFlashSize}; }

void eraseFlash(std::size_t offset, std::size_t size) { std::fill_n(external(mps2::kFlashAt + offset), size, 0xFF); }

void programFlash(std::size_t offset, std::span<const std::uint8_t> bytes) {
    std::ranges::copy(bytes, external(mps2::kFlashAt + offset));
}

std::span<std::uint8_t> backupRam() { return {external(mps2::kBackupAt), mps2::kBackupSize}; }

std::span<char> resetNote() { return {reinterpret_cast<char*>(external(mps2::kResetNoteAt)), mps2::kResetNoteSize}; }

}  // namespace bumpless::board

void bumpless::cpu::onInterrupt() {
    using namespace board;
    const unsigned number = activeInterrupt();
    if (number == kReceiveInterrupt) {
        uart().interruptClear = Uart::kReceiving;
        while (uart().state & Uart::kReceiving) onByte(uart().data);
    } else if (number == kDoorbellInterrupt) {
        doorbellOf(core()).clear = 1;
        onDoorbell();
    } else {
        timerOf(core()).control = 0;
        timerOf(core()).interruptClear = 1;
        onAlarm();
    }
}
