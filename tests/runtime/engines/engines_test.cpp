// BUMPLESS_SEEDS=N makes the tests of random programs try N times as many.

#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <QDir>
#include <QTest>
#include <cstring>
#include <map>
#include <thread>

#include "compiler/backend/image/compile.h"
#include "runtime/core/bytecode/opcodes.h"
#include "runtime/core/bytecode/verifier.h"
#include "runtime/engines/engines.h"
#include "tests/support/engines/comparison.h"
#include "tests/support/engines/mirrored_core.h"
#include "tests/support/engines/random_bytecode.h"
#include "tests/support/engines/random_source.h"
#include "tests/support/files.h"
#include "tests/support/paths.h"

using namespace bumpless;
using bytecode::FaultKind;
using bytecode::Tracking;
using native::EngineKind;

namespace {

constexpr EngineKind kEngines[] = {EngineKind::Interpreter, EngineKind::Native};

int seeds(int usual) { return usual * std::max(1, qEnvironmentVariableIntValue("BUMPLESS_SEEDS")); }

bytecode::Image compile(const std::string& text) {
    const auto analysis = analyse({{"test.st", text}});
    for (const Diagnostic& each : analysis->diagnostics) {
        if (each.severity == Severity::Error)
            qFatal("%s: %s", each.message.english().c_str(), text.substr(each.span.begin, 60).c_str());
    }
    return build::compile(*analysis).image;
}

bytecode::Fault scanOnce(const bytecode::Core& core, const bytecode::Engine& engine, std::uint64_t budget = UINT64_MAX,
                         const std::atomic<bool>* abort = nullptr) {
    std::vector<std::uint8_t> memory = engine.newMemory();
    return engine.run({&core, memory.data(), nullptr, abort, budget}, core.tasks.at(0).routine);
}

/// A baseline's patrol starts at the front of memory and needs 240 writes for this, so it hides no missing mark behind.
const std::string kPadding = "padding : ARRAY[1..4000000] OF BYTE; ";

bool standbyFollows(test::MirroredCore& pair) {
    pair.write();
    pair.apply();
    return pair.agrees();
}

/// As systemd's MemoryDenyWriteExecute does. It cannot be undone.
bool denyExecutableMemory() {
    sock_filter rules[] = {BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, nr)),
                           BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_mprotect, 0, 3),
                           BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, args[2])),
                           BPF_JUMP(BPF_JMP | BPF_JSET | BPF_K, PROT_EXEC, 0, 1),
                           BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EPERM),
                           BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW)};
    const sock_fprog filter{std::size(rules), rules};
    return prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 && prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter) == 0;
}

}  // namespace

class EnginesTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void randomBytecodeGivesOneResult() {
        std::map<FaultKind, int> ends;
        for (int seed = 0; seed < seeds(4000); ++seed) {
            const bytecode::Image image = test::randomBytecode(seed);
            QCOMPARE(bytecode::verify(image).english().c_str(), "");
            const test::Verdict verdict = test::compareEngines(image.cores[0]);
            QVERIFY2(verdict.difference.empty(), ("seed " + std::to_string(seed) + ", " + verdict.difference).c_str());
            ++ends[verdict.lastFault.kind];
        }
        QCOMPARE(ends.size(), 5U);
        QVERIFY(ends[FaultKind::None] > seeds(2000));
    }

    void randomProgramsGiveOneResult() {
        std::map<FaultKind, int> ends;
        for (int seed = 0; seed < seeds(200); ++seed) {
            const bytecode::Image image = compile(test::randomSource(seed));
            const test::Verdict verdict = test::compareEngines(image.cores[0], {.scans = 8, .budget = 100'000});
            QVERIFY2(verdict.difference.empty(), ("seed " + std::to_string(seed) + ", " + verdict.difference).c_str());
            ++ends[verdict.lastFault.kind];
        }
        QVERIFY(ends.size() >= 4);
        QVERIFY(ends[FaultKind::None] > seeds(80));
    }

    // A standby's shadow run has only the variables to start from.
    void aScanDependsOnTheVariablesAlone() {
        const std::string shrinking =
            "PROGRAM P VAR names : ARRAY[0..1] OF STRING; n : INT := 9; END_VAR "
            "n := n - 2; names[n MOD 2] := LEFT('abcdefghi', n); END_PROGRAM";
        for (int seed = 0; seed < seeds(50); ++seed) {
            const bytecode::Image image = compile(seed == 0 ? shrinking : test::randomSource(seed));
            const bytecode::Core& core = image.cores[0];
            const auto loaded = native::loadEngine(core, EngineKind::Native);
            std::vector<std::uint8_t> active = loaded.engine->newMemory();
            for (int scan = 0; scan < 6; ++scan) {
                std::vector<std::uint8_t> standby = loaded.engine->newMemory();
                std::memcpy(standby.data(), active.data(), core.writableSize);
                for (auto* memory : {&active, &standby})
                    loaded.engine->run({&core, memory->data(), nullptr, nullptr, 100'000}, core.tasks[0].routine);
                QVERIFY2(std::memcmp(standby.data(), active.data(), core.writableSize) == 0,
                         std::to_string(seed).c_str());
            }
        }
    }

    void writtenProgramsGiveOneResult() {
        int count = 0;
        for (const char* folder : {"tests/compiler/conformance/cases", "tests/bench/engines/workloads"}) {
            for (const QFileInfo& file : QDir(test::sourcePath(folder)).entryInfoList({"*.st"})) {
                if (file.fileName().startsWith("error-")) continue;
                for (const bytecode::Core& core : compile(test::contentOf(file.filePath())).cores) {
                    const std::string difference =
                        test::compareEngines(core, {.scans = 50, .budget = 1'000'000}).difference;
                    QVERIFY2(difference.empty(), (file.fileName().toStdString() + ", " + difference).c_str());
                    ++count;
                }
            }
        }
        QVERIFY(count > 100);
    }

    // Random programs have so few variables that one write's mark often covers another write.
    void aLoneWriteIsMarkedAtEverySizeAndAlignment() {
        for (const int size : {1, 8, 9, 40, 41, 137, 256, 257, 488, 489, 2000}) {
            const std::string types = "TYPE Block : STRUCT b : ARRAY[1.." + std::to_string(size) +
                                      "] OF BYTE; END_STRUCT; Odd : STRUCT block : Block; gap : ARRAY[1.." +
                                      std::to_string(201 + size % 2) + "] OF BYTE; END_STRUCT; END_TYPE ";
            const std::string blocks =
                "FUNCTION_BLOCK Keeper VAR_INPUT from : POINTER TO Block; END_VAR "
                "VAR gap : ARRAY[1..140] OF BYTE; own : Block; END_VAR own := from^; END_FUNCTION_BLOCK "
                "FUNCTION_BLOCK Filler VAR gap : ARRAY[1..140] OF BYTE; own : Block; n : DINT; END_VAR "
                "n := n + 1; own.b[SIZEOF(Block) - (n AND 0)] := 1; END_FUNCTION_BLOCK ";
            for (const std::string write : {"odds[n].block := new;", "p := ADR(odds[n].block); p^ := new;",
                                            "odds[7].block := new;", "keepers[n](from := ADR(new));", "fillers[n]();",
                                            "texts[n] := text; text := CONCAT(text, 'abcdefghijk');"}) {
                const bytecode::Image image = compile(
                    types + blocks +
                    "PROGRAM P VAR odds : ARRAY[1..64] OF Odd; keepers : ARRAY[1..64] OF Keeper; "
                    "fillers : ARRAY[1..64] OF Filler; texts : ARRAY[1..64] OF STRING(700); text : STRING(700); "
                    "new : Block; p : POINTER TO Block; i, n : DINT; END_VAR n := n + 1; "
                    "FOR i := 1 TO " +
                    std::to_string(size) + " DO new.b[i] := DINT_TO_BYTE(n); END_FOR; " + write +
                    " IF n MOD 3 = 1 THEN i := 1 / (n - n); END_IF; END_PROGRAM");
                const test::Verdict verdict = test::compareEngines(image.cores[0], {.scans = 64, .budget = 100'000});
                QVERIFY2(verdict.difference.empty(),
                         (std::to_string(size) + ", " + write + verdict.difference).c_str());
                QCOMPARE(verdict.lastFault.kind, FaultKind::DivisionByZero);
            }
        }
    }

    void aTrackedStandbyFollowsEveryKindOfChange() {
        const bytecode::Image image = compile(
            "PROGRAM P VAR " + kPadding +
            "data : ARRAY[0..99999] OF DINT; i, n : DINT; tail : ARRAY[0..300] OF BYTE; END_VAR n := n + 1; "
            "FOR i := 0 TO 300 DO data[(i * i * n + n) MOD 100000] := n; END_FOR; tail[301 - n] := 1; END_PROGRAM "
            "PROGRAM Idle END_PROGRAM CONFIGURATION C RESOURCE A ON PLC VAR_GLOBAL "
            "{attribute 'shared' := 'read'} given : ARRAY[1..999] OF BYTE; out AT %QB500 : BYTE := 1; END_VAR "
            "TASK T(INTERVAL := T#10ms, PRIORITY := 1); PROGRAM Main WITH T : P; END_RESOURCE RESOURCE B ON PLC "
            "VAR_GLOBAL {attribute 'shared' := 'write'} given : ARRAY[1..999] OF BYTE; END_VAR "
            "TASK T(INTERVAL := T#10ms, PRIORITY := 1); PROGRAM Other WITH T : Idle; END_RESOURCE END_CONFIGURATION");
        constexpr std::uint32_t kIdle = 3'900'000;  // in the padding
        for (const EngineKind kind : kEngines) {
            test::MirroredCore pair(image, kind, Tracking::On);
            for (int scans = 1; scans < 5; ++scans) {
                pair.shared().data()[200 * scans] = 1;
                for (int scan = 0; scan < scans; ++scan) pair.scan();
                QVERIFY(standbyFollows(pair));
            }

            const scan::Assignment written{{0, kIdle + 63, 200}, protocol::Bytes(200, 1)};
            pair.active().write({&written, 1});
            QVERIFY(standbyFollows(pair));

            std::vector<scan::Assignment> forces{{{0, kIdle + 1000, 1, 3}, {1}}};
            pair.active().swapForces(forces);
            QVERIFY(standbyFollows(pair));

            pair.active().variables()[kIdle + 2000] = 1;
            QVERIFY(standbyFollows(pair));

            pair.restart();
            QVERIFY(standbyFollows(pair));

            pair.switchOver();
            pair.scan();
            QVERIFY(standbyFollows(pair));

            pair.active().command(scan::RunCommand::Stop);
            QVERIFY(standbyFollows(pair));
        }
    }

    void aChangeWithoutAMarkIsLateButNotLost() {
        const bytecode::Image image = compile("PROGRAM P VAR " + kPadding + "END_VAR END_PROGRAM");
        test::MirroredCore pair(image, EngineKind::Native, Tracking::On);
        const std::span<std::uint8_t> keptTooLong = pair.active().variables();
        QVERIFY(standbyFollows(pair));
        for (std::size_t at = 100; at < keptTooLong.size(); at += 1000) keptTooLong[at] = 1;
        keptTooLong.back() = 1;
        QVERIFY(!standbyFollows(pair));
        for (std::size_t done = 0; done < keptTooLong.size(); done += redundancy::Suspects::kPatrolled) {
            pair.write();
            pair.apply();
        }
        QVERIFY(pair.agrees());
    }

    void onlyALargeCoreOfAPairIsTracked() {
        const bytecode::Image large = compile("PROGRAM P VAR " + kPadding + "END_VAR END_PROGRAM");
        const bytecode::Image small = compile("PROGRAM P VAR i : DINT; END_VAR END_PROGRAM");
        QCOMPARE(native::trackingFor(large.cores[0], true), Tracking::On);
        QCOMPARE(native::trackingFor(large.cores[0], false), Tracking::Off);
        QCOMPARE(native::trackingFor(small.cores[0], true), Tracking::Off);
    }

    void anImageOfFormat1GivesOneResult() {
        const std::string bytes = test::contentOf(test::sourcePath("tests/runtime/core/format-1.image"));
        Message error;
        const auto image = bytecode::loadImage(std::vector<std::uint8_t>(bytes.begin(), bytes.end()), error);
        QCOMPARE(test::compareEngines(image.value().cores.at(0)).difference.c_str(), "");
    }

    void aRoutineTooLongToOptimiseStillRuns() {
        bytecode::Image image = compile("PROGRAM P VAR i : DINT; END_VAR i := 1 / i; END_PROGRAM");
        bytecode::Core& core = image.cores[0];
        constexpr std::uint32_t kWords = 3'000'000;
        core.routines.push_back({"long", {std::uint32_t(core.code.size()), kWords}});
        core.code.resize(core.code.size() + kWords, bytecode::Head{bytecode::Op::Return}.encode());
        QCOMPARE(bytecode::verify(image).english().c_str(), "");
        const auto loaded = native::loadEngine(core, EngineKind::Native);
        QCOMPARE(loaded.kind, EngineKind::Interpreter);
        QCOMPARE(loaded.problem.english().c_str(), "long is too long to be optimised");
        QCOMPARE(scanOnce(core, *loaded.engine).kind, FaultKind::DivisionByZero);
    }

    void theBudgetIsExact() {
        const bytecode::Image image =
            compile("PROGRAM P VAR i : DINT; END_VAR FOR i := 0 TO 3000000 DO ; END_FOR; END_PROGRAM");
        for (const EngineKind kind : kEngines) {
            const auto loaded = native::loadEngine(image.cores[0], kind);
            QCOMPARE(scanOnce(image.cores[0], *loaded.engine, 3'000'000).kind, FaultKind::None);
            QCOMPARE(scanOnce(image.cores[0], *loaded.engine, 2'999'999).kind, FaultKind::Watchdog);
        }
    }

    void theWatchdogEndsALoopOfLightOrHeavyPasses() {
        for (const std::string pass : {";", "a := b;"}) {
            const bytecode::Image image =
                compile("PROGRAM P VAR a, b : ARRAY[1..2000000] OF DINT; END_VAR\nWHILE TRUE DO " + pass +
                        " END_WHILE;\nEND_PROGRAM");
            for (const EngineKind kind : kEngines) {
                const auto loaded = native::loadEngine(image.cores[0], kind);
                std::atomic<bool> abort = false;
                const std::jthread watchdog([&] {
                    std::this_thread::sleep_for(std::chrono::milliseconds(50));
                    abort = true;
                });
                const bytecode::Fault fault = scanOnce(image.cores[0], *loaded.engine, UINT64_MAX, &abort);
                QCOMPARE(fault.kind, FaultKind::Watchdog);
                QCOMPARE(image.cores[0].lineAt(fault.pc)->line, 2U);
            }
        }
    }

    void noPageIsWritableAndExecutable() {
        const bytecode::Image image = compile(test::randomSource(1));
        const QByteArray before = QByteArray::fromStdString(test::contentOf("/proc/self/maps"));
        const auto loaded = native::loadEngine(image.cores[0], EngineKind::Native);
        if (loaded.kind != EngineKind::Native) QSKIP(loaded.problem.english().c_str());
        const QByteArray after = QByteArray::fromStdString(test::contentOf("/proc/self/maps"));
        QCOMPARE(after.count(" r-xp "), before.count(" r-xp ") + 1);
        QCOMPARE(after.count(" rwx"), before.count(" rwx"));  // Qt's regular expressions have such pages
    }

    void withoutExecutableMemoryTheInterpreterTakesOver() {
        constexpr int kCannotDeny = 77;
        const bytecode::Image image = compile("PROGRAM P VAR i : DINT; END_VAR i := 1 / i; END_PROGRAM");
        const pid_t child = fork();
        if (child == 0) {
            if (!denyExecutableMemory()) _exit(kCannotDeny);
            const auto loaded = native::loadEngine(image.cores[0], EngineKind::Native);
            const bool runs = scanOnce(image.cores[0], *loaded.engine).kind == FaultKind::DivisionByZero;
            _exit(runs && loaded.kind == EngineKind::Interpreter && !loaded.problem.empty() ? 0 : 1);
        }
        int status = -1;
        QCOMPARE(waitpid(child, &status, 0), child);
        if (WEXITSTATUS(status) == kCannotDeny) QSKIP("this system has no seccomp filters");
        QCOMPARE(status, 0);
    }
};

QTEST_APPLESS_MAIN(EnginesTest)
#include "engines_test.moc"
