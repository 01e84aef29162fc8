// Reception delay and switching time of virtualized controllers. Usage: guest [SECONDS_A_RUN [TRIALS [HEARTBEAT_MS
// [MISSED]]]]

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <random>

#include "app/local_station/guest/guests.h"
#include "app/local_station/guest/host.h"
#include "monitor/delay/measure.h"
#include "tests/support/paths.h"
#include "tests/support/stations/disk_load.h"
#include "tests/support/stations/guest_rig.h"
#include "tests/support/waiting.h"

using namespace bumpless;
using namespace bumpless::test;
using namespace std::chrono_literals;

namespace {

constexpr int kCycleMs = 50;
constexpr double kLimitMs = 100;
constexpr std::int64_t kNsPerMs = 1'000'000;

void printTuning(const GuestStation& station) {
    for (const guest::Remark& remark : station::remarksOn(station.folder())) {
        if (remark.topic.english().starts_with("A"))
            std::printf("  %s: %s\n", remark.topic.english().c_str(), remark.text.english().c_str());
    }
}

void measureDelay(const char* name, const std::string& settings, std::chrono::seconds duration) {
    const Plant plant;
    const GuestStation station(station::Kind::Vm);
    station.configure("A", settings);
    station.start();
    client::Client(station.target()).download(counterProgram(plant.address(), kCycleMs).image());
    const std::jthread load = loadDisk(station.beside("load"));
    plant.awaitMore(20);
    const delay::Run run = delay::measure(station.target(), {duration});
    const delay::Statistics figures = delay::statisticsOf(run);
    std::printf("%s: %zu samples, mean %.3f, deviation %.3f, minimum %.2f, maximum %.2f, %zu above a period\n", name,
                run.delaysNs.size(), figures.meanMs, figures.deviationMs, figures.minimumMs, figures.maximumMs,
                figures.interruptions);
    printTuning(station);
}

void compareDelays(std::chrono::seconds duration) {
    std::printf("Reception delay in ms, at a %d ms cycle, while the host writes and syncs a file\n", kCycleMs);
    const std::string standard = programPath("../tests/standard-guest").toStdString();
    if (guest::holdsImage(standard)) {
        measureDelay("No measure", R"({"cores": [], "priority": 0, "image": ")" + standard + "\"}", duration);
    } else {
        std::printf("No measure: skipped, since only './dev bench' fetches the standard kernel\n");
    }
    measureDelay("PREEMPT_RT alone", R"({"cores": [], "priority": 0})", duration);
    // Named, so that a host with only two gives them up too.
    const guest::Cores cores = guest::examineHost().cores;
    if (cores.size() < guest::kVirtualCpus) throw std::runtime_error("this host has fewer than two cores");
    measureDelay("All three", R"({"cores": [)" + guest::listOf({cores.end() - 2, cores.end()}) + "]}", duration);
}

class Pair {
public:
    Pair(std::uint32_t heartbeatMs, std::uint32_t missed) {
        station_.setHeartbeat(heartbeatMs, missed);
        station_.start();
        printTuning(station_);
        client_.download(counterProgram(plant_.address(), kCycleMs).image());
    }

    /// False if the counter ever jumped or went back.
    bool measure(const char* name, int trials, bool kills) {
        std::printf("  %s:", name);
        int within = 0, flaws = 0;
        std::uint64_t changes = 0;
        for (int trial = 0; trial < trials; ++trial) {
            const std::vector<plant::Signal> series = switchOnce(kills);
            const plant::Summary summary = plant::summarize(series, kCycleMs * kNsPerMs);
            const double wait = static_cast<double>(summary.longestNs) / kNsPerMs;
            std::printf(" %.1f", wait);
            std::fflush(stdout);
            within += wait < kLimitMs;
            changes += summary.senderChanges;
            // A takeover sends the last value again; so does a false one, which a stalled guest may cause.
            if (const std::string flaw = flawIn(series, series.size()); !flaw.empty()) {
                std::printf(" (%s)", flaw.c_str());
                ++flaws;
            }
        }
        std::printf("\n    %d of %d within %.0f ms; %lu changes of sender; the counter jumped or went back in %d\n",
                    within, trials, kLimitMs, changes, flaws);
        return flaws == 0;
    }

private:
    std::vector<plant::Signal> switchOnce(bool kills) {
        station_.start();
        awaitRedundancy(client_);
        const std::jthread load = loadDisk(station_.beside("load"));
        plant_.awaitMore(10);
        const protocol::UnitStatus active = awaitRedundancy(client_).first;
        const std::size_t first = plant_.count() - 1;
        std::this_thread::sleep_for(std::chrono::microseconds(random_() % (kCycleMs * 1000)));
        if (kills) {
            kill(active.pid, SIGKILL);
        } else {
            await("a switchover", [&] { return client_.switchOver().hold > 0; });
        }
        if (!plant_.awaitMore(10)) throw std::runtime_error("control has stopped");
        return plant_.received(first);
    }

    Plant plant_;
    GuestStation station_{station::Kind::VmPair};
    client::Client client_{station_.target()};
    std::mt19937 random_{61131};
};

}  // namespace

int main(int argc, char** argv) try {
    const std::chrono::seconds duration(argc > 1 ? std::atoi(argv[1]) : 15);
    const int trials = argc > 2 ? std::atoi(argv[2]) : 10;
    if (const std::string lack = whyNoGuests(); !lack.empty()) throw std::runtime_error(lack);
    if (duration > 0s) compareDelays(duration);
    if (trials <= 0) return 0;
    std::printf("The plant's longest wait in each trial, in ms, under the same load; %d is no delay\n", kCycleMs);
    // Those of a pair with KVM, since the slower ones that emulation gets by default rule the limit out.
    const unit::PairSettings usual;
    Pair pair(argc > 3 ? std::atoi(argv[3]) : usual.heartbeatMs,
              argc > 4 ? std::atoi(argv[4]) : usual.missedHeartbeats);
    const bool planned = pair.measure("Switchover", trials, false);
    return pair.measure("Active guest killed", trials, true) && planned ? 0 : 1;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
