// Scan time on both engines, over that of the same program in plain C at -O2.
// Usage: engines [--quick] [FOLDER or NAME.st ...]
// A workload is NAME.st with NAME.c beside it. --quick leaves out the run of full length.

#include <sys/resource.h>

#include <QDir>
#include <QRegularExpression>
#include <QTemporaryDir>
#include <cmath>
#include <cstdio>
#include <ctime>

#include "compiler/backend/image/compile.h"
#include "compiler/backend/symbols/values.h"
#include "runtime/engines/engines.h"
#include "runtime/simulation/simulation.h"
#include "tests/support/command_line.h"
#include "tests/support/files.h"
#include "tests/support/paths.h"

using namespace bumpless;
using native::EngineKind;

namespace {

constexpr int kRounds = 3, kShortening = 5;

double ownSeconds() { return double(std::clock()) / CLOCKS_PER_SEC; }

double childSeconds() {
    rusage usage{};
    getrusage(RUSAGE_CHILDREN, &usage);
    const auto seconds = [](timeval time) { return double(time.tv_sec) + double(time.tv_usec) / 1e6; };
    return seconds(usage.ru_utime) + seconds(usage.ru_stime);
}

struct Result {
    double seconds;
    std::string checksum;
};

class Workload {
public:
    explicit Workload(const QFileInfo& source) : twin_(folder_.filePath("twin")) {
        const QString text = QString::fromStdString(test::contentOf(source.filePath()));
        const auto directive = [&](const QString& name) {
            return QRegularExpression(name + " (\\d+) \\*\\)").match(text).captured(1);
        };
        scans = directive("cycles:").toLong();
        expected = directive("expect: Main.checksum =").toStdString();
        const auto analysis = analyse({{source.fileName().toStdString(), text.toStdString()}});
        if (analysis->hasErrors() || scans < kShortening) throw std::runtime_error("it is not a workload");
        application_ = build::compile(*analysis);
        const QString twin = source.dir().filePath(source.completeBaseName() + ".c");
        const test::CommandResult built = test::runProgram("gcc", {"-O2", twin, "-o", twin_, "-lm"});
        if (built.exitCode != 0) throw std::runtime_error("gcc: " + built.err.toStdString());
    }

    /// Without the time that the process takes to start.
    Result runTwin(long count) const {
        const double start = childSeconds();
        test::runProgram(twin_, {"0"});
        const double middle = childSeconds();
        const QString output = test::runProgram(twin_, {QString::number(count)}).out;
        return {childSeconds() - middle - (middle - start), output.trimmed().toStdString()};
    }

    /// Whole scans, as `bumpless run` makes them.
    Result run(EngineKind kind, long count) const {
        const native::LoadedEngine loaded = native::loadEngine(application_.image.cores.at(0), kind);
        if (loaded.kind != kind) throw std::runtime_error(loaded.problem.english());
        const bytecode::Engine* engine = loaded.engine.get();
        simulation::Simulation simulation(application_.image, {&engine, 1});
        const double start = ownSeconds();
        simulation.runUntil(count * simulation.period());
        const double seconds = ownSeconds() - start;
        const auto names = symbols::decode(application_.image.symbols);
        const auto place = symbols::resolve(names, "Main.checksum");
        return {seconds, symbols::formatValue(place, simulation.read(place.range))};
    }

    /// The seconds of C, native code and the interpreter.
    std::array<double, 3> runAll(long count) const {
        const std::array all{runTwin(count), run(EngineKind::Native, count), run(EngineKind::Interpreter, count)};
        for (const Result& each : all) {
            const std::string& wanted = count == scans ? expected : all[0].checksum;
            if (each.checksum != wanted) throw std::runtime_error("checksum " + each.checksum + ", not " + wanted);
        }
        return {all[0].seconds, all[1].seconds, all[2].seconds};
    }

    long scans = 0;
    std::string expected;

private:
    QTemporaryDir folder_;
    QString twin_;
    build::Application application_;
};

void measure(const QString& path, bool quick) {
    const QFileInfoList files =
        QFileInfo(path).isDir() ? QDir(path).entryInfoList({"*.st"}) : QFileInfoList{QFileInfo(path)};
    std::printf("\n%s\n%-12s %10s %10s %8s %12s %8s\n", qPrintable(path), "Workload", "C, ns", "native, ns", "ratio",
                "interpreter", "ratio");
    double nativeProduct = 1, interpreterProduct = 1;
    for (const QFileInfo& file : files) {
        std::printf("%-12s", qPrintable(file.baseName()));
        const Workload workload(file);
        if (!quick) workload.runAll(workload.scans);
        const long count = workload.scans / kShortening;
        std::array<double, 3> best{INFINITY, INFINITY, INFINITY};
        for (int round = 0; round < kRounds; ++round) {
            const auto seconds = workload.runAll(count);
            for (std::size_t i = 0; i < best.size(); ++i) best[i] = std::min(best[i], seconds[i] * 1e9 / double(count));
        }
        std::printf(" %10.0f %10.0f %8.2f %12.0f %8.1f\n", best[0], best[1], best[1] / best[0], best[2],
                    best[2] / best[0]);
        nativeProduct *= best[1] / best[0];
        interpreterProduct *= best[2] / best[0];
    }
    const double root = 1.0 / double(files.size());
    if (files.size() > 1)
        std::printf("%-34s %8.2f %21.1f\n", "Geometric mean", std::pow(nativeProduct, root),
                    std::pow(interpreterProduct, root));
}

/// Of a generated program whose blocks are all different.
void measureLoading(int lines) {
    constexpr int kLinesOfBlock = 100;
    std::string blocks, instances, calls;
    for (int block = 0; block < lines / kLinesOfBlock; ++block) {
        const std::string name = std::to_string(block);
        blocks +=
            "FUNCTION_BLOCK B" + name + " VAR t : TON; a : ARRAY[0..9] OF INT; i : INT; x : REAL; on : BOOL; END_VAR\n";
        for (int line = 0; line < kLinesOfBlock; line += 4) {
            const std::string number = std::to_string(block + line);
            blocks += "t(IN := on AND x > " + number +
                      ".5, PT := T#2s);\nx := x * 0.5 + a[i MOD 10];\n"
                      "IF t.Q OR a[3] > " +
                      number + " THEN on := NOT on; END_IF;\nFOR i := 0 TO 9 DO a[i] := a[i] + i; END_FOR;\n";
        }
        blocks += "END_FUNCTION_BLOCK\n";
        instances += "i" + name + " : B" + name + ";";
        calls += "i" + name + "();";
    }
    const std::string text = blocks + "PROGRAM Main VAR " + instances + " END_VAR " + calls + " END_PROGRAM";
    const bytecode::Image image = build::compile(*analyse({{"long.st", text}})).image;
    std::printf("Translating %d lines at load:", lines);
    for (const EngineKind kind : {EngineKind::Native, EngineKind::Interpreter}) {
        const double start = ownSeconds();
        const native::LoadedEngine loaded = native::loadEngine(image.cores.at(0), kind);
        std::printf(" %s %.0f ms", toString(loaded.kind), (ownSeconds() - start) * 1000);
    }
    std::printf("\n");
}

}  // namespace

int main(int argc, char** argv) {
    QStringList paths(argv + 1, argv + argc);
    const bool quick = paths.removeAll("--quick") > 0;
    if (paths.isEmpty()) {
        for (const int lines : {10'000, 100'000}) measureLoading(lines);
        paths << test::sourcePath("tests/bench/engines/workloads");
        if (QDir(test::sharedPath("bench")).exists()) {
            paths << test::sharedPath("bench");
        } else {
            std::printf("Skipped: the third-party workloads, which need ../shared/bench\n");
        }
    }
    std::printf("Processor time of one scan, the best of %d runs, each with its checksum verified\n", kRounds);
    try {
        for (const QString& path : paths) measure(path, quick);
    } catch (const std::exception& error) {
        std::fprintf(stderr, " %s\n", error.what());
        return 1;
    }
}
