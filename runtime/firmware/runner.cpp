#include "runtime/firmware/runner.h"

#include <algorithm>
#include <utility>

#include "runtime/firmware/board.h"
#include "runtime/firmware/cpu.h"
#include "runtime/firmware/pins.h"

namespace bumpless::firmware {
namespace {

constexpr Nanos kLongestSleep = 1000 * kMillisecond;

constinit Runner runners[board::kCores] = {Runner(0), Runner(1)};

/// For a counter with one writer.
void advance(std::atomic<std::uint32_t>& counter) { counter = counter + 1; }

}  // namespace

Runner& Runner::of(unsigned core) { return runners[core]; }

void Runner::loop() {
    while (true) {
        advance(turn_);
        const Nanos pause = work();
        advance(turn_);
        busyMs_ = 0;
        if (pause > 0) cpu::sleep(pause);
    }
}

/// Scans and jobs take turns, so neither can starve the other.
Nanos Runner::work() {
    if (scan::Core* core = core_) {
        const bool steps = std::exchange(stepWanted_, false);
        if (steps) core->command(scan::RunCommand::SingleScan);
        if (core->scan() || steps) publish();
        core->sample();
    }
    taking_ = true;
    if (const Job* job = job_) {
        (*job)();
        publish();
        job_ = nullptr;
        done_ = true;
        cpu::wakeServer();
    }
    taking_ = false;

    const scan::Core* core = core_;
    if (!core) return kLongestSleep;
    if (stepWanted_) return 0;
    const Nanos now = clock_->now(), latest = now + kLongestSleep;
    return std::min({core->nextDue().value_or(latest), core->nextSample().value_or(latest), latest}) - now;
}

void Runner::publish() {
    const scan::Core* core = core_;
    if (!core) return;
    const scan::CoreState state = core->report().state;
    if (state == scan::CoreState::Stopped || state == scan::CoreState::Faulted) Pins::switchOff(index_);
    advance(edition_);
    report_ = core->report();
    advance(edition_);
}

scan::CoreReport Runner::report() const {
    while (true) {
        const std::uint32_t edition = edition_;
        const scan::CoreReport copy = report_;
        std::atomic_thread_fence(std::memory_order_acquire);
        if (edition % 2 == 0 && edition == edition_) return copy;
        cpu::idle();
    }
}

void Runner::tick() {
    if (scan::Core* core = core_) core->watchdogTick(cpu::kTickMs);
    const std::uint32_t turn = turn_;
    const bool sameScan = std::exchange(watchedTurn_, turn) == turn && turn % 2 == 1;
    busyMs_ = sameScan ? busyMs_ + cpu::kTickMs : 0;
}

bool Runner::call(const Job& job, std::uint32_t patienceMs) {
    done_ = false;
    job_ = &job;
    cpu::wakeScanLoop(index_);
    while (!done_ && busyMs_ < patienceMs) cpu::idle();
    // After this the loop either finds no job, or is seen to be taking it.
    job_ = nullptr;
    while (!done_ && taking_) cpu::idle();
    return done_;
}

bool Runner::step() {
    // Not in a job, which the server could not give up on.
    return call([this] { stepWanted_ = true; }) && call([] {});
}

bool Runner::assign(scan::Core* core, scan::Clock* clock) {
    return call([&] {
        clock_ = clock;
        core_ = core;
    });
}

}  // namespace bumpless::firmware
