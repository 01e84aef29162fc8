// A pair at work for a long time, with recording, online changes and takeovers.
// Usage: soak [MINUTES [SCANS_BETWEEN_EVENTS]]
// The takeovers come from freezing the active runtime: a kill would give it fresh memory, and hide a leak.

#include <QCoreApplication>
#include <QProcess>
#include <algorithm>
#include <csignal>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <map>

#include "monitor/client/online_change.h"
#include "tests/support/paths.h"
#include "tests/support/stations/counter_rig.h"
#include "tests/support/stations/station_fixture.h"

using namespace bumpless;
using namespace bumpless::test;

namespace {

constexpr int kCycleMs = 50, kReports = 6;

/// Kibibytes of its own memory, and open files.
std::string usageOf(std::int64_t pid) {
    const std::string folder = "/proc/" + std::to_string(pid);
    std::ifstream status(folder + "/status");
    std::string word;
    while (status >> word && word != "RssAnon:") {
    }
    if (!(status >> word)) throw std::runtime_error("process " + std::to_string(pid) + " has ended");
    return word + "/" + std::to_string(std::distance(std::filesystem::directory_iterator(folder + "/fd"), {}));
}

class Soak {
public:
    explicit Soak(int scansPerEvent) : scansPerEvent_(scansPerEvent) {
        client_.download(program().image());
        awaitRedundancy(client_);
        plant_.awaitMore(1);
        for (const protocol::UnitStatus& unit : client_.units()) {
            processes_["runtime " + unit.name] = unit.pid;
            processes_["boot " + unit.name] = unit.bootPid;
        }
        recorder_.start(programPath("bumpless"), {"trend", "record", "P.scans", "P.pad", "--to", station_.folder(),
                                                  "--archive", archive_, "--every", QString("%1ms").arg(kCycleMs)});
        processes_["recorder"] = recorder_.processId();
    }

    void run(std::chrono::minutes duration) {
        std::printf("Memory in KiB / open files\nminute");
        for (const auto& [name, pid] : processes_) std::printf("%13s", name.c_str());
        const auto began = std::chrono::steady_clock::now();
        for (int report = 1; report <= kReports; ++report) {
            while (std::chrono::steady_clock::now() - began < std::chrono::seconds(duration) * report / kReports)
                round();
            std::printf("\n%6.1f", double(duration.count()) * report / kReports);
            for (const auto& [name, pid] : processes_) std::printf("%13s", usageOf(pid).c_str());
            std::fflush(stdout);
        }
    }

    /// False if a scan was lost.
    bool conclude() {
        const std::vector<plant::Signal> series = plant_.received();
        const std::string flaw = flawIn(series, rounds_);
        std::printf("\n%d online changes, %d takeovers, %d switchovers\nAt the plant: %s\nScans lost: %s\n",
                    2 * rounds_, rounds_, rounds_, plant::summarize(series, kCycleMs * kMillisecond).text().c_str(),
                    flaw.empty() ? "none" : flaw.c_str());
        for (auto& [event, waits] : waits_) {
            std::ranges::sort(waits);
            std::printf("Longest wait at each %s, ms: median %.1f, most %.1f; %td of 100 or more\n", event.c_str(),
                        waits[waits.size() / 2], waits.back(), waits.end() - std::ranges::lower_bound(waits, 100.0));
        }
        recorder_.terminate();
        recorder_.waitForFinished();
        const QStringList rows =
            runBumpless({"trend", "export", "--archive", archive_, "P.scans"}).out.split('\n', Qt::SkipEmptyParts);
        const auto scanIn = [](const QString& row) { return row.section(',', 1, 1).toInt(); };
        std::printf("Recorded: %lld records for %d scans\n", rows.size() - 1,
                    scanIn(rows.last()) - scanIn(rows.at(1)) + 1);
        return flaw.empty();
    }

private:
    /// Each version moves the variables.
    Program program() {
        return counterProgram(plant_.address(), kCycleMs,
                              "VAR shift : ARRAY[0.." + std::to_string(++version_ % 50) +
                                  "] OF LINT; pad : ARRAY[0..99] OF DINT; END_VAR VAR RETAIN kept : WORD; END_VAR",
                              "kept := signal; pad[scans MOD 100] := scans;");
    }

    void round() {
        watch("online change", [this] { changeOnline(); });
        const auto [active, standby] = awaitRedundancy(client_);
        watch("takeover", [this, pid = active.pid] {
            kill(pid, SIGSTOP);
            plant_.awaitMore(4);
            kill(pid, SIGCONT);
        });
        if (awaitRedundancy(client_).first.name != standby.name)
            throw std::runtime_error("the standby did not take over");
        watch("online change", [this] { changeOnline(); });
        watch("switchover", [this] { client_.switchOver(); });
        ++rounds_;
    }

    /// Notes the plant's longest wait from the event until the next.
    void watch(const std::string& event, const std::function<void()>& cause) {
        awaitRedundancy(client_);
        const std::size_t first = plant_.count() - 1;
        cause();
        if (!plant_.awaitMore(scansPerEvent_)) throw std::runtime_error("control has stopped");
        waits_[event].push_back(plant::summarize(plant_.received(first), kCycleMs * kMillisecond).longestNs / 1e6);
    }

    void changeOnline() {
        const auto preview = client::previewChange(client_, program().image());
        client_.changeOnline(preview.change.file, preview.change.plan);
    }

    const int scansPerEvent_;
    Plant plant_;
    StationFixture station_{station::Kind::Pair};
    const QString archive_ = station_.writeFile("archive", {});
    client::Client client_{station_.target()};
    QProcess recorder_;
    std::map<std::string, std::int64_t> processes_;
    std::map<std::string, std::vector<double>> waits_;
    int version_ = 0, rounds_ = 0;
};

}  // namespace

int main(int argc, char** argv) try {
    const QCoreApplication application(argc, argv);
    Soak soak(argc > 2 ? std::stoi(argv[2]) : 100);
    soak.run(std::chrono::minutes(argc > 1 ? std::stoi(argv[1]) : 2));
    return soak.conclude() ? 0 : 1;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
