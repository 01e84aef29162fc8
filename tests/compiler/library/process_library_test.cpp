#include <QTest>
#include <cmath>

#include "compiler/backend/image/compile.h"
#include "compiler/backend/symbols/values.h"
#include "runtime/simulation/simulation.h"

using namespace bumpless;

namespace {

build::Application compile(const std::string& text, const std::string& settings) {
    const auto analysis = analyse({{"test.st", text}});
    for (const Diagnostic& each : analysis->diagnostics) {
        if (each.severity == Severity::Error || each.span.file > 0) throw std::runtime_error(each.message.english());
    }
    return build::compile(*analysis, {"project.json", settings});
}

/// A program P in a 10 ms task. `t` is the time of the scan in seconds.
class Rig {
public:
    Rig(const std::string& variables, const std::string& body, const std::string& before = {},
        const std::string& settings = {})
        : application_(compile(before + "PROGRAM P VAR t : REAL; " + variables +
                                   " END_VAR t := TIME_TO_REAL(TIME()) / 1000.0; " + body + " END_PROGRAM",
                               settings)),
          symbols_(symbols::decode(application_.image.symbols)),
          simulation_(application_.image) {}

    /// The value after the scan at that time.
    double at(double seconds, const std::string& name) {
        simulation_.runUntil(std::llround(seconds * 1e9) + 1);
        const auto place = symbols::resolve(symbols_, "P." + name);
        const std::string text = symbols::formatValue(place, simulation_.read(place.range));
        return text == "TRUE" ? 1 : text == "FALSE" ? 0 : std::stod(text);
    }

    void set(const std::string& name, const std::string& literal) {
        simulation_.write(symbols::assign(symbols::resolve(symbols_, "P." + name), literal));
    }

private:
    build::Application application_;
    symbols::Symbols symbols_;
    simulation::Simulation simulation_;
};

}  // namespace

#define CLOSE(actual, expected, tolerance)                                                                       \
    do {                                                                                                         \
        const double got = (actual), wanted = (expected);                                                        \
        QVERIFY2(std::abs(got - wanted) <= (tolerance), qPrintable(QString("%1, not %2").arg(got).arg(wanted))); \
    } while (false)

class ProcessLibraryTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void piAnswersAStepWithAJumpAndARamp() {
        Rig rig("c : PID;", "c(SP := 5.0, AUTO := TRUE, KP := 2.0, TI := T#4s);");
        for (const double t : {0.0, 1.0, 8.0}) CLOSE(rig.at(t, "c.OUT"), 2 * 5 * (1 + t / 4), 1e-4);
    }

    void derivativeActsOnTheMeasurementOnly() {
        Rig rig("c : PID; sp : REAL;", "c(PV := t, SP := sp, AUTO := TRUE, KP := -2.0, TD := T#3s);");
        for (const double t : {0.3, 1.0, 5.0}) CLOSE(rig.at(t, "c.OUT"), 2 * (t + 3 * (1 - std::exp(-t / 0.3))), 0.05);
        rig.set("sp", "1.0");
        CLOSE(rig.at(5.01, "c.OUT"), 2 * (5.01 - 1 + 3), 0.01);
    }

    void aLoopThatCancelsItsPlantsPoleIsAFirstOrderLag() {
        Rig rig("c : PID; plant : LAG;",
                "plant(IN := c.OUT, TAU := T#4s);"
                "c(PV := plant.OUT, SP := 20.0, AUTO := TRUE, KP := 2.0, TI := T#4s);");
        for (const double t : {1.0, 2.0, 6.0, 20.0}) CLOSE(rig.at(t, "plant.OUT"), 20 * (1 - std::exp(-t / 2)), 0.06);
    }

    void modesAndTuningChangeWithoutABump() {
        Rig rig("c : PID := (SP := 10.0, KP := 3.0, TI := T#10s, MAN_OUT := 40.0);", "c();");
        QCOMPARE(rig.at(1, "c.OUT"), 40.0);
        QCOMPARE(rig.at(1, "c.IN_AUTO"), 0.0);
        rig.set("c.AUTO", "TRUE");
        CLOSE(rig.at(2, "c.OUT"), 43, 1e-3);
        rig.set("c.KP", "6.0");
        CLOSE(rig.at(3, "c.OUT"), 49, 1e-3);
        rig.set("c.AUTO", "FALSE");
        CLOSE(rig.at(4, "c.OUT"), 49, 1e-3);
        rig.set("c.AUTO", "TRUE");
        rig.set("c.TRACK", "TRUE");
        rig.set("c.TRACK_IN", "12.0");
        QCOMPARE(rig.at(5, "c.OUT"), 12.0);
        rig.set("c.TRACK", "FALSE");
        CLOSE(rig.at(6, "c.OUT"), 18, 1e-3);
    }

    void aStartUpDropsLoopsToManUntilAutoIsAskedForAgain() {
        Rig rig("plain, late : PID := (AUTO := TRUE); wired : PID; wanted : BOOL := TRUE;",
                "plain(); wired(AUTO := wanted); IF t > 0.5 THEN late(); END_IF;", {},
                R"({"start_up": {"loops_to_manual": true}})");
        for (const char* mode : {"plain.IN_AUTO", "late.IN_AUTO", "wired.IN_AUTO"}) QCOMPARE(rig.at(1, mode), 0.0);
        rig.set("plain.AUTO", "TRUE");
        rig.set("wanted", "FALSE");
        QCOMPARE(rig.at(2, "plain.IN_AUTO"), 1.0);
        rig.set("wanted", "TRUE");
        QCOMPARE(rig.at(3, "wired.IN_AUTO"), 1.0);
    }

    void theOutputLeavesItsLimitAsSoonAsTheErrorTurns() {
        Rig rig("c : PID := (SP := 10.0, AUTO := TRUE, TI := T#1s, OUT_MAX := 50.0);", "c();");
        QCOMPARE(rig.at(60, "c.OUT"), 50.0);
        QCOMPARE(rig.at(60, "c.LIMITED"), 1.0);
        rig.set("c.PV", "11.0");
        CLOSE(rig.at(61, "c.OUT"), 40 - 1 - 1, 1e-3);
    }

    void limitsHoldForTheSetpointAndInMan() {
        Rig rig("a : PID; m : PID;", "a(SP := 90.0, SP_MAX := 30.0, AUTO := TRUE); m(MAN_OUT := 120.0);");
        QCOMPARE(rig.at(1, "a.OUT"), 30.0);
        QCOMPARE(rig.at(1, "m.OUT"), 100.0);
    }

    void aFailedMeasurementHoldsEveryBlock() {
        Rig rig("c : PID; l : LAG; r : RAMP; s : TOTALISER; x : REAL := 1.0;",
                "c(PV := x, SP := 2.0, AUTO := TRUE, TI := T#1s, TD := T#1s); l(IN := x, TAU := T#1s);"
                "r(IN := x); s(IN := x);");
        CLOSE(rig.at(1, "c.OUT"), 2, 1e-4);
        rig.set("x", "nan");
        CLOSE(rig.at(2, "c.OUT"), 2, 1e-4);
        rig.set("x", "1.0");
        CLOSE(rig.at(3, "c.OUT"), 3, 0.02);
        QCOMPARE(rig.at(3, "l.OUT"), 1.0);
        QCOMPARE(rig.at(3, "r.OUT"), 1.0);
        CLOSE(rig.at(3, "s.TOTAL"), 2, 1e-6);
    }

    void lagAndRampAnswerAStep() {
        Rig rig("l : LAG; r : RAMP; x : REAL := 2.0;", "l(IN := x, TAU := T#2s); r(IN := x, UP := 4.0, DOWN := 0.5);");
        QCOMPARE(rig.at(1, "l.OUT"), 2.0);
        rig.set("x", "12.0");
        for (const double t : {0.5, 2.0, 5.0}) {
            CLOSE(rig.at(1 + t, "l.OUT"), 12 - 10 * std::exp(-t / 2), 1e-5);
            CLOSE(rig.at(1 + t, "r.OUT"), std::min(12.0, 2 + 4 * t), 1e-5);
            QCOMPARE(rig.at(1 + t, "r.BUSY"), t < 2.5 ? 1.0 : 0.0);
        }
        rig.set("x", "0.0");
        CLOSE(rig.at(10, "r.OUT"), 10, 1e-5);
    }

    void deadTimeShiftsItsInput() {
        Rig rig("near, far, none : DEAD_TIME;",
                "near(IN := t, DELAY := T#2500ms); far(IN := t, DELAY := T#50s); none(IN := t);");
        for (const double t : {1.0, 2.51, 30.0, 77.77, 200.0}) {
            CLOSE(rig.at(t, "near.OUT"), std::max(0.0, t - 2.5), 1e-4);
            CLOSE(rig.at(t, "far.OUT"), std::max(0.0, t - 50), 0.2);
            CLOSE(rig.at(t, "none.OUT"), t, 1e-4);
        }
    }

    void theTotaliserIntegrates() {
        Rig rig("s, paused : TOTALISER;",
                "s(IN := t, PER := T#1m); IF t <= 1.0 OR t >= 50.0 THEN paused(IN := 1.0); END_IF;");
        CLOSE(rig.at(60, "s.TOTAL"), 60.0 * 60 / 2 / 60, 1e-5);
        CLOSE(rig.at(60, "paused.TOTAL"), 11.01, 1e-6);
        rig.set("s.HOLD", "TRUE");
        CLOSE(rig.at(61, "s.TOTAL"), 30, 1e-5);
        rig.set("s.RESET", "TRUE");
        QCOMPARE(rig.at(62, "s.TOTAL"), 0.0);
    }

    void scalingAndHysteresis() {
        Rig rig("h : HYSTERESIS; y, flat : REAL;",
                "y := SCALE(t, 4.0, 20.0, 100.0, 0.0); flat := SCALE(t, 1.0, 1.0, 7.0, 9.0);"
                "h(IN := SIN(t), HIGH := 0.5, LOW := -0.5);");
        for (const auto& [t, on] : {std::pair{0.52, 0.0}, {0.53, 1.0}, {3.66, 1.0}, {3.67, 0.0}}) {
            QCOMPARE(rig.at(t, "h.Q"), on);
        }
        QCOMPARE(rig.at(8, "y"), 75.0);
        QCOMPARE(rig.at(8, "flat"), 7.0);
    }

    void aProjectMayUseTheLibrarysNames() {
        Rig rig("c : PID; r : Ramp; scale, lag : REAL; h : Hysteresis;", "c(); r.x := 2; scale := 3.0; lag := scale;",
                "FUNCTION_BLOCK PID VAR_OUTPUT own : INT := 7; END_VAR END_FUNCTION_BLOCK "
                "TYPE Ramp : STRUCT x : INT; END_STRUCT; Hysteresis : (Lag, Totaliser); END_TYPE ");
        QCOMPARE(rig.at(0, "c.own"), 7.0);
        QCOMPARE(rig.at(0, "r.x"), 2.0);
        QCOMPARE(rig.at(0, "lag"), 3.0);
    }
};

QTEST_GUILESS_MAIN(ProcessLibraryTest)
#include "process_library_test.moc"
