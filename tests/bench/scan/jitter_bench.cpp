// How late the scans of a 1 ms task begin, against how late cyclictest wakes with the same priority and processor.
// Usage: jitter [ROUNDS]. The two take turns, two seconds each, so that a noisy spell hits both.

#include <QRegularExpression>
#include <algorithm>
#include <cstdio>
#include <numeric>

#include "compiler/backend/image/compile.h"
#include "runtime/engines/engines.h"
#include "runtime/linux/controller/application/core_thread.h"
#include "runtime/linux/os/memory.h"
#include "tests/support/command_line.h"

using namespace bumpless;

namespace {

constexpr int kTurnSeconds = 2;
/// The last class of a histogram takes all that are later.
constexpr std::size_t kLongestUs = 20'000;

constexpr const char* kProgram = R"(
    PROGRAM Loops
      VAR timers : ARRAY[1..100] OF TON; i : DINT; END_VAR
      FOR i := 1 TO 100 DO timers[i](IN := NOT timers[i].Q, PT := T#50ms); END_FOR;
    END_PROGRAM
    CONFIGURATION C RESOURCE R ON PLC
      TASK T(INTERVAL := T#1ms); PROGRAM P WITH T : Loops;
    END_RESOURCE END_CONFIGURATION)";

struct Histogram {
    std::vector<std::uint64_t> counts = std::vector<std::uint64_t>(kLongestUs + 1);

    std::uint64_t total() const { return std::accumulate(counts.begin(), counts.end(), std::uint64_t{0}); }
    std::size_t percentile(double share) const {
        const double wanted = share * double(total());
        std::size_t microseconds = 0;
        for (std::uint64_t seen = counts[0]; double(seen) < wanted;) seen += counts[++microseconds];
        return microseconds;
    }
    void print(const char* name) const {
        std::printf("%-12s %8lu %8zu %8zu %8zu %8zu\n", name, total(), percentile(0.5), percentile(0.99),
                    percentile(0.999), percentile(1));
    }
};

struct Clock final : scan::Clock {
    Nanos now() override { return os::monotonicNow() - epoch; }
    void backOff() override {}
    std::atomic<Nanos> epoch = os::monotonicNow();
};

/// The runtime's own core and thread, set up as in a controller. Returns the processor.
std::uint32_t scanFor(const bytecode::Image& image, const bytecode::Engine& engine, Histogram& delays) {
    scan::SharedMemory shared(image.shared);
    Clock clock;
    scan::Core core(image.cores[0], shared, clock, {}, nullptr, {}, &engine);
    std::atomic<controller::Duty> duty = controller::Duty::Idle;
    std::uint64_t counted = 1;  // the first scan is due at once
    controller::CoreThread thread(core, clock.epoch, duty, [&] {
        const scan::Timing& jitter = core.report().statistics.jitter;
        if (jitter.count > counted) ++delays.counts[std::min<std::size_t>(jitter.last / 1000, kLongestUs)];
        counted = std::max(counted, jitter.count);
    });
    os::lockMemory();
    const auto processor = os::pinThread(thread.thread().native_handle(), 0);
    if (!processor || !os::makeRealTime(thread.thread(), os::kFastestCorePriority))
        throw std::runtime_error("this user may not use real-time scheduling");
    duty = controller::Duty::Lead;
    thread.call([](scan::Core& own) { own.command(scan::RunCommand::Start); }, 1000 * kMillisecond);
    std::this_thread::sleep_for(std::chrono::seconds(kTurnSeconds));
    return *processor;
}

void runCyclictest(std::uint32_t processor, Histogram& delays) {
    const test::CommandResult result = test::runProgram(
        "cyclictest", {"--quiet", "--mlockall", "--default-system", "--interval=1000",
                       QString("--priority=%1").arg(os::kFastestCorePriority), QString("--affinity=%1").arg(processor),
                       QString("--duration=%1").arg(kTurnSeconds), QString("--histogram=%1").arg(kLongestUs)});
    if (result.exitCode != 0)
        throw std::runtime_error("cyclictest, of rt-tests, did not run " + result.err.toStdString());
    const QRegularExpression line(R"(^(\d+|# Histogram Overflows:)\s+(\d+))", QRegularExpression::MultilineOption);
    for (const QRegularExpressionMatch& match : line.globalMatch(result.out))
        delays.counts.at(match.captured(1).startsWith('#') ? kLongestUs : match.captured(1).toULong()) +=
            match.captured(2).toULong();
}

}  // namespace

int main(int argc, char** argv) {
    const int rounds = argc > 1 ? std::max(1, std::atoi(argv[1])) : 25;
    const bytecode::Image image = build::compile(*analyse({{"loops.st", kProgram}})).image;
    const native::LoadedEngine loaded = native::loadEngine(image.cores[0], native::EngineKind::Native);
    Histogram scans, reference;
    try {
        for (int round = 0; round < rounds; ++round) runCyclictest(scanFor(image, *loaded.engine, scans), reference);
    } catch (const std::runtime_error& error) {
        std::printf("The jitter was not measured: %s\n", error.what());
        return 0;
    }
    std::printf("%-12s %8s %8s %8s %8s %8s\n", "Delay, us", "count", "median", "99 %", "99.9 %", "most");
    scans.print("Scan start");
    reference.print("cyclictest");
    std::printf("The 99.9th percentile is %.2f times cyclictest's\n",
                double(scans.percentile(0.999)) / double(reference.percentile(0.999)));
    return scans.total() > 0 && reference.total() > 0 ? 0 : 1;
}
