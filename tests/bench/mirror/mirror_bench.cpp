// What a standby adds to a scan, apart from the network: the active unit's write and the standby's apply, with and
// without tracking. Also what tracking costs the program itself.

#include <QDir>
#include <cmath>
#include <cstdio>
#include <ctime>

#include "compiler/backend/image/compile.h"
#include "tests/support/engines/mirrored_core.h"
#include "tests/support/paths.h"

using namespace bumpless;
using bytecode::Tracking;
using native::EngineKind;

namespace {

constexpr int kRounds = 5, kScansInRound = 20;

double threadMicroseconds() {
    timespec time{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return double(time.tv_sec) * 1e6 + double(time.tv_nsec) / 1e3;
}

struct Times {
    double scan = INFINITY, write = INFINITY, apply = INFINITY;
};

/// The mean of a round. Its best scan would be one that finds all of its data in the cache.
Times timeRound(test::MirroredCore& pair, int scansPerWrite) {
    Times sum{0, 0, 0};
    for (int scan = 0; scan < kScansInRound; ++scan) {
        const double start = threadMicroseconds();
        for (int i = 0; i < scansPerWrite; ++i) pair.scan();
        const double scanned = threadMicroseconds();
        pair.write();
        const double written = threadMicroseconds();
        pair.apply();
        sum = {sum.scan + scanned - start, sum.write + written - scanned, sum.apply + threadMicroseconds() - written};
    }
    if (!pair.agrees()) throw std::runtime_error("the standby's variables differ");
    return {sum.scan / kScansInRound, sum.write / kScansInRound, sum.apply / kScansInRound};
}

void measure(const std::string& name, const std::string& text, EngineKind kind = EngineKind::Native,
             int scansPerWrite = 1) {
    const auto analysis = analyse({{"bench.st", text}});
    if (analysis->hasErrors()) throw std::runtime_error(name + " does not compile");
    const bytecode::Image image = build::compile(*analysis).image;
    test::MirroredCore pairs[] = {{image, kind, Tracking::Off}, {image, kind, Tracking::On}};
    Times best[2];
    for (int round = 0; round < 2 * kRounds; ++round) {
        const Times times = timeRound(pairs[round % 2], scansPerWrite);
        Times& own = best[round % 2];
        own = {std::min(own.scan, times.scan), std::min(own.write, times.write), std::min(own.apply, times.apply)};
    }
    std::printf("%-26s %8u", name.c_str(), image.cores[0].writableSize / 1000);
    for (const Times& each : best)
        std::printf(" | %8.1f %8.1f %8.1f %8.1f", each.scan, each.write, each.apply, each.write + each.apply);
    std::printf(" | %6.2f\n", best[1].scan / best[0].scan);
}

/// Changes one in `share` of an array's DINTs in each scan. `place` gives the index of the i-th in scan n.
std::string changing(int bytes, const std::string& place, int share = 100) {
    const std::string count = std::to_string(bytes / 4), changed = std::to_string(bytes / 4 / share);
    return "PROGRAM Main VAR CONSTANT kAll : DINT := " + count + "; kChanged : DINT := " + changed +
           "; END_VAR VAR data : ARRAY[0..kAll - 1] OF DINT; i, k, n : DINT; seed : UDINT; END_VAR "
           "FOR i := 0 TO kChanged - 1 DO " +
           place + "; data[k] := data[k] + i + 1; END_FOR; n := (n + 37) MOD 100; END_PROGRAM";
}

void measureAll() {
    constexpr int kLarge = 20'000'000;
    const std::string window = "k := n * kChanged + i", spread = "k := i * 100 + n";
    const std::string random = "seed := seed * 1664525 + 1013904223; k := UDINT_TO_DINT(SHR(seed, 4)) MOD kAll";
    measure("1 %, a window", changing(kLarge, window));
    measure("1 %, spread", changing(kLarge, spread));
    measure("1 %, at random", changing(kLarge, random));
    measure("1 %, a window, interpreter", changing(kLarge, window), EngineKind::Interpreter);
    measure("1 %, spread, interpreter", changing(kLarge, spread), EngineKind::Interpreter);
    for (const int bytes : {64'000, 256'000, 1'000'000, 4'000'000}) {
        measure("1 %, a window", changing(bytes, window));
        measure("1 %, spread", changing(bytes, spread));
    }
    measure("100 %", changing(1'000'000, "k := i", 1));
    for (const QFileInfo& source : QDir(test::sourcePath("tests/bench/engines/workloads")).entryInfoList({"*.st"})) {
        QFile file(source.filePath());
        if (!file.open(QIODevice::ReadOnly)) throw std::runtime_error("cannot read a workload");
        // One of their scans is shorter than a reading of the clock.
        measure(source.baseName().toStdString() + ", 200 scans", file.readAll().toStdString(), EngineKind::Native, 200);
    }
}

}  // namespace

int main() {
    std::printf("Processor time in microseconds for one scan, the best mean of %d rounds of %d\n", kRounds,
                kScansInRound);
    std::printf("%35s | %-35s | %-35s | Scan,\n%-26s %8s", "", "Untracked", "Tracked", "Changes", "kB");
    for (int half = 0; half < 2; ++half) std::printf(" | %8s %8s %8s %8s", "scan", "write", "apply", "added");
    std::printf(" | ratio\n");
    try {
        measureAll();
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%s\n", error.what());
        return 1;
    }
}
