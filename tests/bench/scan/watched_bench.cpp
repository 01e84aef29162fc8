// What 5,000 watched and 10,000 recorded variables cost the scan of a real station, by the controller's own statistics.
// Usage: watched [ROUNDS]. A recording cannot be closed, so each round downloads afresh and then measures both ways.

#include <QCoreApplication>
#include <QDir>
#include <QThread>
#include <algorithm>
#include <cstdio>

#include "compiler/backend/image/compile.h"
#include "compiler/backend/symbols/names.h"
#include "monitor/client/client.h"
#include "tests/support/stations/station_fixture.h"

using namespace bumpless;

namespace {

constexpr int kWatched = 5000, kRecorded = 10'000, kPollMs = 100, kPolls = 15;

constexpr const char* kProgram = R"(
    FUNCTION_BLOCK Sensor
      VAR_INPUT raw : DINT; END_VAR
      VAR_OUTPUT value : REAL; high : BOOL; END_VAR
      value := value + 0.1 * (TO_REAL(raw) * 0.0244 - value);
      high := value > 55.0;
    END_FUNCTION_BLOCK
    PROGRAM Sensors
      VAR s : ARRAY[1..10000] OF Sensor; i : DINT; noise : UDINT := ROUND; END_VAR
      FOR i := 1 TO 10000 DO
        noise := noise * 1664525 + 1013904223;
        s[i](raw := TO_DINT(SHR(noise, 20)));
      END_FOR;
    END_PROGRAM
    CONFIGURATION C RESOURCE Core ON PLC
      TASK T(INTERVAL := T#10ms); PROGRAM P WITH T : Sensors;
    END_RESOURCE END_CONFIGURATION)";

/// Microseconds for each scan. The last is all the processor time of the core's thread, so it has the copies for
/// watching and recording, which are made after the postcycle.
using Costs = std::array<double, 3>;
constexpr const char* kCostNames[] = {"Program", "Postcycle", "Whole thread"};

double threadNanoseconds(std::uint32_t pid) {
    const auto content = [](const QString& path) {
        QFile file(path);
        return file.open(QIODevice::ReadOnly) ? file.readAll().trimmed() : QByteArray();
    };
    for (const QFileInfo& task :
         QDir(QString("/proc/%1/task").arg(pid)).entryInfoList(QDir::Dirs | QDir::NoDotAndDotDot)) {
        if (content(task.filePath() + "/comm") == "Core")
            return content(task.filePath() + "/schedstat").split(' ')[0].toDouble();
    }
    return 0;
}

Costs measure(client::Client& client, const std::function<void()>& poll) {
    const protocol::UnitStatus first = client.status();
    const double threadBefore = threadNanoseconds(first.pid);
    for (int i = 0; i < kPolls; ++i) {
        poll();
        QThread::msleep(kPollMs);
    }
    const scan::Statistics before = first.cores.at(0).statistics, after = client.status().cores.at(0).statistics;
    const double scale = 1e-3 / double(after.cycles - before.cycles);
    return {double(after.program.total - before.program.total) * scale,
            double(after.postcycle.total - before.postcycle.total) * scale,
            (threadNanoseconds(first.pid) - threadBefore) * scale};
}

double median(std::vector<double> values) {
    std::ranges::sort(values);
    return values[values.size() / 2];
}

}  // namespace

int main(int argc, char** argv) {
    const QCoreApplication application(argc, argv);
    const int rounds = argc > 1 ? std::max(1, std::atoi(argv[1])) : 21;
    const test::StationFixture station;
    client::Client client(station.target());
    std::array<std::vector<double>, 3> alone, watched, ratios;
    for (int round = 0; round < rounds; ++round) {
        const QString source = QString(kProgram).replace("ROUND", QString::number(round));
        const build::Application built = build::compile(*analyse({{"sensors.st", source.toStdString()}}));
        const symbols::Symbols names = symbols::decode(built.image.symbols);
        std::vector<protocol::Range> shown, recorded;
        for (int i = 1; i <= kRecorded; ++i) {
            const std::string sensor = "P.s[" + std::to_string(i) + "]";
            recorded.push_back(symbols::resolve(names, sensor + ".value").range);
            if (i <= kWatched) shown.push_back(symbols::resolve(names, sensor + (i % 2 ? ".raw" : ".high")).range);
        }
        client.download(built.file);
        QThread::msleep(kPollMs);
        const Costs quiet = measure(client, [] {});

        client.openRecording({"bench", built.image.identity, kPollMs, recorded});
        std::vector<std::int64_t> times{0};
        const Costs busy = measure(client, [&] {
            client.read(built.image.identity, shown);
            const protocol::Records records = client.fetchRecords({"bench", times.back()});
            times.insert(times.end(), records.times.begin(), records.times.end());
        });
        if (times.size() < kPolls / 2) {
            std::fprintf(stderr, "Only %zu records arrived\n", times.size() - 1);
            return 1;
        }
        for (std::size_t i = 0; i < quiet.size(); ++i) {
            alone[i].push_back(quiet[i]);
            watched[i].push_back(busy[i]);
            ratios[i].push_back(busy[i] / quiet[i]);
        }
    }
    std::printf(
        "A 10 ms task on the %s engine; %d variables watched and %d recorded every %d ms; medians of %d rounds\n",
        client.status().cores.at(0).engine.c_str(), kWatched, kRecorded, kPollMs, rounds);
    std::printf("%-14s %10s %10s %8s\n", "us a scan", "unwatched", "watched", "ratio");
    for (std::size_t i = 0; i < alone.size(); ++i)
        std::printf("%-14s %10.2f %10.2f %8.3f\n", kCostNames[i], median(alone[i]), median(watched[i]),
                    median(ratios[i]));
}
