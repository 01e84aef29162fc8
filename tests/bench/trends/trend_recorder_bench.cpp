// `bumpless trend record` of 10,000 variables at 100 ms from a real station, by what the system says that it uses.

#include <unistd.h>

#include <QCoreApplication>
#include <QElapsedTimer>
#include <QFile>
#include <QProcess>
#include <QThread>

#include "monitor/historian/recorder/database.h"
#include "tests/support/paths.h"
#include "tests/support/stations/station_fixture.h"

using namespace bumpless;

namespace {

// Every variable changes in every scan: noisy 12-bit measurements, scaled to REAL.
constexpr const char* kProgram = R"(
    PROGRAM Sensors
      VAR v : ARRAY[1..10000] OF REAL; i, drift : DINT; noise : UDINT; END_VAR
      drift := drift + 1;
      FOR i := 1 TO 10000 DO
        noise := noise * 1664525 + 1013904223;
        v[i] := TO_REAL((i + drift / 20) MOD 4000 + TO_DINT(SHR(noise, 29))) * 0.0244;
      END_FOR;
    END_PROGRAM
    CONFIGURATION C RESOURCE R ON PLC
      TASK T(INTERVAL := T#100ms); PROGRAM P WITH T : Sensors;
    END_RESOURCE END_CONFIGURATION)";

struct Usage {
    double processorSeconds, megabytes;
};

Usage usageOf(qint64 pid) {
    QFile file(QString("/proc/%1/stat").arg(pid));
    file.open(QIODevice::ReadOnly);
    const QByteArrayList fields = file.readAll().split(' ');
    return {(fields.value(13).toDouble() + fields.value(14).toDouble()) / static_cast<double>(sysconf(_SC_CLK_TCK)),
            fields.value(23).toDouble() * static_cast<double>(sysconf(_SC_PAGESIZE)) / 1e6};
}

}  // namespace

int main(int argc, char** argv) {
    const QCoreApplication application(argc, argv);
    const int minutes = argc > 1 ? std::atoi(argv[1]) : 4;
    const test::StationFixture station;
    const QString archive = station.writeFile("archive", {});
    if (station.run({"download", station.writeFile("sensors.st", kProgram)}).exitCode != 0) return 1;

    QProcess recorder;
    recorder.setProcessChannelMode(QProcess::ForwardedChannels);
    recorder.start(test::programPath("bumpless"),
                   {"trend", "record", "P.v", "--to", station.folder(), "--archive", archive});
    Usage before{};
    for (int minute = 1; minute <= minutes; ++minute) {
        QElapsedTimer elapsed;
        elapsed.start();
        QThread::sleep(60);
        const Usage now = usageOf(recorder.processId());
        std::printf("Minute %d: %.1f %% of a core, %.1f MB resident\n", minute,
                    1e5 * (now.processorSeconds - before.processorSeconds) / static_cast<double>(elapsed.elapsed()),
                    now.megabytes);
        std::fflush(stdout);
        before = now;
    }
    recorder.terminate();
    if (!recorder.waitForFinished() || recorder.exitCode() != 0) return 1;

    trends::Database database(archive.toStdString());
    const std::size_t records = database.read({{"P.v[10000]"}})[0].samples.size();
    std::printf("%zu records, %zu gaps, %.2f bytes a sample\n", records, database.marks(0, trends::kEndOfTime).size(),
                static_cast<double>(QFile(archive).size()) / 1e4 / static_cast<double>(records));
    return records > 0 ? 0 : 1;
}
