#include "runtime/linux/controller/application/application.h"

#include <algorithm>
#include <chrono>
#include <utility>

#include "runtime/core/scan/fault_report.h"
#include "runtime/drivers/field_io.h"
#include "runtime/linux/controller/pair/heartbeats.h"
#include "runtime/linux/controller/refusal.h"
#include "runtime/linux/partner/change_queue.h"
#include "runtime/linux/partner/checkpoint.h"

namespace bumpless::controller {

using scan::RunCommand;

namespace {

using namespace std::chrono_literals;

constexpr auto kWatchdogTick = 10ms;
constexpr auto kLongestWaitForDevices = 250ms;
/// Well within a client's timeout.
constexpr Nanos kLongestWaitForCore = 2000 * kMillisecond;

}  // namespace

Application::Application(bytecode::Image image, const unit::Settings& settings, PairLink pair)
    : image_(std::move(image)), realTime_(settings.realTime), pair_(pair), shared_(image_.shared) {
    io::Hooks hooks;
    if (Heartbeats* heartbeats = pair.heartbeats) {
        hooks.mayControl = [heartbeats] { return heartbeats->mayControl(); };
        hooks.reached = [heartbeats](Nanos began) { heartbeats->reached(began); };
    }
    hooks.read = [this](std::span<const scan::Range> ranges) { return read(ranges); };
    hooks.write = [this](std::span<const scan::Assignment> values) { write(values); };
    hooks.priority = realTime_ ? os::kFieldIoPriority : 0;
    io_ = std::make_unique<io::FieldIo>(image_.io, image_, std::move(hooks));

    const auto engine = settings.nativeEngine ? native::EngineKind::Native : native::EngineKind::Interpreter;
    const Runner::Common common{image_, shared_, *this, {settings.watchdogMs * kMillisecond}, epoch_, duty_,
                                *io_,   pair,    engine};
    for (std::uint32_t index = 0; index < image_.cores.size(); ++index)
        cores_.list.push_back(&runners_.emplace_back(index, common).core);
    watchdog_ = std::thread([this] { watch(); });
    os::nameThread(watchdog_, "watchdog");
    if (realTime_) tuneThreads();
    ready_ = true;
}

Application::~Application() {
    standBy(Duty::Idle);
    for (Runner& runner : runners_) {
        while (!runner.thread.call([](scan::Core&) {}, kMillisecond)) runner.core.interrupt();
    }
    io_.reset();  // its server's clients use the cores, and idle cores do not use it
    quit_ = true;
    watchdog_.join();
}

void Application::tuneThreads() {
    os::lockMemory();
    const bool guarded = os::makeRealTime(watchdog_, os::kWatchdogPriority);
    for (Runner& runner : runners_) {
        // Where cores have to share a processor, the faster one comes first.
        const auto faster = std::ranges::count_if(
            runners_, [&](const Runner& other) { return other.core.period() < runner.core.period(); });
        runner.tune(guarded ? std::max(1, os::kFastestCorePriority - static_cast<int>(faster)) : 0);
    }
}

void Application::backOff() {
    // Sleeping rather than spinning lets a holder on the same processor finish.
    std::this_thread::sleep_for(20us);
}

void Application::watch() {
    while (!quit_) {
        std::this_thread::sleep_for(kWatchdogTick);
        if (!ready_) continue;
        for (Runner& runner : runners_) runner.watch(kWatchdogTick.count());
    }
}

void Application::awaitDevices() {
    const auto deadline = std::chrono::steady_clock::now() + kLongestWaitForDevices;
    const auto connecting = [](const io::Health& device) {
        return !device.name.empty() && device.state == io::ConnectionState::Connecting;
    };
    while (std::ranges::any_of(io_->health(), connecting) && std::chrono::steady_clock::now() < deadline) {
        std::this_thread::sleep_for(1ms);
    }
}

std::vector<protocol::CoreStatus> Application::status() {
    const Forces all = forces();
    std::vector<protocol::CoreStatus> cores;
    for (Runner& runner : runners_) {
        const std::size_t index = cores.size();
        const scan::CoreReport report = runner.thread.report();
        cores.push_back({image_.cores[index].name, report.state, runner.core.period(), report.statistics,
                         report.sharedStale, runner.realTime, runner.cpu, std::nullopt, ofCore(all, index),
                         report.startKind, report.windingUp, toString(runner.loaded.kind), runner.loaded.problem});
        if (report.fault) cores.back().fault = scan::reportFault(image_, index, report.fault);
    }
    return cores;
}

void Application::control(const protocol::Control& request) {
    if (request.command < RunCommand::Start || request.command > RunCommand::SingleScan) {
        throw Refusal("the controller does not know that run command");
    }
    if (request.core && *request.core >= runners_.size()) throw Refusal("the application has no such core");
    const Nanos patienceEnds = os::monotonicNow() + kLongestWaitForCore;
    for (std::size_t index = 0; index < runners_.size(); ++index) {
        if (request.core && request.core != index) continue;
        Runner& runner = runners_[index];
        // Stopping must work whatever the program does.
        if (request.command == RunCommand::Stop &&
            !runner.thread.call([](scan::Core&) {},
                                std::max(patienceEnds - os::monotonicNow(), kLongestWaitForCore / 20))) {
            runner.core.interrupt();
        }
        if (request.command != RunCommand::SingleScan) {
            change(index, [&](scan::Core& core) { core.command(request.command); });
            continue;
        }
        // The step may be the scan that never ends, and a job that has begun cannot be given up.
        const std::jthread guard(
            [&runner, deadline = os::monotonicNow() + 2 * kLongestWaitForCore](std::stop_token stop) {
                while (!stop.stop_requested()) {
                    if (os::monotonicNow() > deadline) runner.core.interrupt();
                    std::this_thread::sleep_for(1ms);
                }
            });
        change(index, [](scan::Core& core) { core.command(RunCommand::SingleScan); });
    }
    awaitStandby();
}

void Application::shutDown() {
    control({RunCommand::Stop, {}});
    io_->drain(kLongestWaitForDevices);
}

void Application::refuseStuck(std::size_t core) const { throw Refusal(state::stuckInScan(image_.cores[core])); }

void Application::call(std::size_t core, const CoreThread::Job& job) {
    if (!runners_[core].thread.call(job, kLongestWaitForCore)) refuseStuck(core);
}

/// A change that came after the state had moved on would be lost, so the core's own thread decides.
void Application::change(std::size_t core, const CoreThread::Job& job) {
    bool leads = false;
    call(core, [&](scan::Core& own) {
        leads = duty_ == Duty::Lead;
        if (!leads) return;
        job(own);
        runners_[core].mirror();
    });
    if (!leads) throw replaced_ ? Refusal::applicationChanged() : Refusal::notActive();
}

void Application::awaitStandby() {
    if (pair_.queue) pair_.queue->await();
}

}  // namespace bumpless::controller
