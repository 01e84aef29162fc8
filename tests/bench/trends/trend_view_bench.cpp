// 16 live pens from a real station, in a window of 1366 by 768 that is drawn by the processor alone.

#include <QApplication>
#include <cmath>

#include "monitor/historian/archive/archive_writer.h"
#include "monitor/views/trends/trend_canvas.h"
#include "resources/theme/theme.h"
#include "tests/support/samples/scripted_source.h"
#include "tests/support/stations/station_fixture.h"

using namespace bumpless;
using namespace bumpless::trends;

namespace {

constexpr const char* kProgram = R"(
    PROGRAM P
      VAR v : ARRAY[0..15] OF REAL; i : INT; noise : UINT; END_VAR
      FOR i := 0 TO 15 DO
        noise := TO_UINT(noise * 25173 + 13849);
        v[i] := 40.0 * SIN(TIME_TO_REAL(TIME()) / 3000.0 + i) + noise / 16384.0;
      END_FOR;
    END_PROGRAM)";

class CountingCanvas : public TrendCanvas {
public:
    using TrendCanvas::TrendCanvas;
    int frames = 0;

private:
    void paintEvent(QPaintEvent* event) override {
        TrendCanvas::paintEvent(event);
        ++frames;
    }
};

double threadSeconds() {
    timespec used{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
    return static_cast<double>(used.tv_sec) + static_cast<double>(used.tv_nsec) / 1e9;
}

void runFor(int milliseconds) {
    QEventLoop loop;
    QTimer::singleShot(milliseconds, Qt::PreciseTimer, &loop, &QEventLoop::quit);
    loop.exec();
}

}  // namespace

int main(int argc, char** argv) {
    if (qEnvironmentVariableIsEmpty("QT_QPA_PLATFORM")) qputenv("QT_QPA_PLATFORM", "offscreen");
    const QApplication application(argc, argv);
    Theme::instance().setMode(Theme::Mode::Light);
    const test::StationFixture station;
    if (station.run({"download", station.writeFile("p.st", kProgram)}).exitCode != 0) return 1;

    Group group{"Pens", std::vector<Plot>(4)};
    for (int i = 0; i < 16; ++i) group.plots[i / 4].push_back({"P.v[" + std::to_string(i) + "]"});
    // A past of the same kind, so that the curves fill the window from the start.
    const QString archive = station.writeFile("archive", {});
    ArchiveWriter(archive.toStdString())
        .append(std::array{test::batchOf(
            test::layoutOf(group.variables(), 10, bytecode::Scalar::F32), trends::now() - kMinute, trends::now(),
            [](Time time, std::size_t i) { return 40 * std::sin(time / 3000.0 + i) + std::rand() % 400 / 100.0; })});
    Historian historian;
    historian.setSetup({.period = 10, .groups = {group}, .alarms = {}});
    historian.record(archive, station.target());
    CountingCanvas canvas(historian);
    canvas.setPlots(group.plots);
    canvas.resize(1366, 768);
    canvas.show();
    for (const Time span : {kMinute, 10 * kSecond}) {
        canvas.timeWindow().zoom(span, 0);
        runFor(2000);
        canvas.frames = 0;
        const double before = threadSeconds();
        runFor(10'000);
        std::printf("16 pens at 10 ms, %2d s in view: %.1f frames a second, %.1f ms of processor a frame\n",
                    int(span / kSecond), canvas.frames / 10.0, (threadSeconds() - before) * 1e3 / canvas.frames);
    }
    const Series& last = canvas.timeWindow().series().back();
    return !last.intervals.empty() && trends::now() - last.intervals.back().start < 5 * kSecond ? 0 : 1;
}
