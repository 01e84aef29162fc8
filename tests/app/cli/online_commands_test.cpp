#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <QProcess>
#include <QTest>
#include <memory>

#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/paths.h"
#include "tests/support/stations/station_fixture.h"

using namespace bumpless::test;

namespace {

const QByteArray kPlant = R"(PROGRAM Produce
  VAR_EXTERNAL ticks : DINT; END_VAR
  VAR divisor : INT := 1; quotient : INT; spin : BOOL; label : STRING; delay : TIME; table : ARRAY[1..3] OF INT;
      lamp AT %QX0.0 : BOOL; horn AT %QX0.1 : BOOL;
  END_VAR
  ticks := ticks + 1; lamp := TRUE;
  quotient := 100 / divisor;
  WHILE spin DO quotient := 0; END_WHILE;
END_PROGRAM
PROGRAM Consume
  VAR_EXTERNAL ticks : DINT; END_VAR
  VAR seen, scans : DINT; END_VAR
  seen := ticks; scans := scans + 1;
END_PROGRAM
CONFIGURATION Plant
  RESOURCE One ON PLC
    VAR_GLOBAL {attribute 'shared' := 'write'} ticks : DINT; END_VAR
    TASK Fast(INTERVAL := T#10ms, PRIORITY := 1); PROGRAM P WITH Fast : Produce;
  END_RESOURCE
  RESOURCE Two ON PLC
    VAR_GLOBAL {attribute 'shared' := 'read'} ticks : DINT; END_VAR
    TASK Slow(INTERVAL := T#20ms, PRIORITY := 1); PROGRAM C WITH Slow : Consume;
  END_RESOURCE
END_CONFIGURATION
)";

QJsonObject objectIn(const CommandResult& result) { return QJsonDocument::fromJson(result.out.toUtf8()).object(); }

}  // namespace

#define SUCCEEDS(...) VERIFY_RESULT(station_->run({__VA_ARGS__}), 0, "")

class OnlineCommandsTest : public QObject {
    Q_OBJECT

    QJsonValue read(const QString& name) const { return objectIn(station_->run({"read", name, "--json"})).value(name); }
    QJsonObject unit() const { return objectIn(station_->run({"status", "--json"})).value("units")[0].toObject(); }
    QJsonObject core(int index) const { return unit().value("cores")[index].toObject(); }

    std::unique_ptr<StationFixture> station_;

private Q_SLOTS:
    void initTestCase() { station_ = std::make_unique<StationFixture>(); }
    void cleanupTestCase() { station_.reset(); }
    void init() { SUCCEEDS("download", station_->writeFile("plant.st", kPlant)); }

    void countsPulsesOnTwoCores() {
        SUCCEEDS("download", sourcePath("tests/app/cli/pulse-counter.st"));
        for (int pulse = 1; pulse <= 10; ++pulse) {
            QCOMPARE(read("OUT1"), false);
            SUCCEEDS("write", "IN1=TRUE");
            EVENTUALLY(read("CNT") == pulse);
            SUCCEEDS("write", "in1=FALSE");
            EVENTUALLY(read("Core2.IN1") == false);
            if (pulse == 5) EVENTUALLY(read("Core2.CNT") == 5 && read("OUT2") == true);
        }
        QCOMPARE(read("OUT1"), true);
        SUCCEEDS("force", "IN1=TRUE");
        EVENTUALLY(read("RST") == true && read("CNT") == 0 && read("Core2.CNT") == 0);
    }

    void statusHasTheDocumentedFields() {
        const QJsonObject status = unit();
        QCOMPARE(status["name"], "A");
        QCOMPARE(status["role"], "active");
        QVERIFY(status["synchronized"].isBool() && status["system_version"].isString());
        QVERIFY(status["pid"].toInt() > 0 && status["boot_pid"].toInt() > 0 && status["pid"] != status["boot_pid"]);
        EVENTUALLY(core(1)["cycles"].toInt() > 2);
        const QJsonObject two = core(1);
        QCOMPARE(two["name"], "Two");
        QCOMPARE(two["state"], "running");
        QVERIFY(two["program_us"]["max"].toDouble() > 0 && two["real_time"].isBool());
        QVERIFY(station_->run({"status"}).out.contains("Two: running"));
    }

    void aSettingChoosesTheEngine() {
        if (QSysInfo::currentCpuArchitecture() == "x86_64") QCOMPARE(core(0)["engine"], "native");
        StationFixture other;
        other.stop();
        const QString settings = other.folder() + "/A/unit.json";
        writeFile(settings, QByteArray::fromStdString(contentOf(settings)).replace("\"native\"", "\"interpreter\""));
        other.start();
        QCOMPARE(other.run({"download", other.writeFile("plant.st", kPlant)}).exitCode, 0);
        QVERIFY(other.run({"status"}).out.contains("Engine interpreter\n"));
        EVENTUALLY(objectIn(other.run({"read", "C.seen", "--json"})).value("C.seen").toInt() > 2);
    }

    void writesAndReadsEachKindOfValue() {
        SUCCEEDS("write", "P.label='a=\"b\"'", "p.DELAY=T#1s500ms", "One.P.table[2]=-7", "P.horn=TRUE");
        QCOMPARE(objectIn(station_->run({"read", "P.label", "P.delay", "P.table[2]", "P.horn", "P.lamp", "--json"})),
                 (QJsonObject{{"P.label", "a=\"b\""},
                              {"P.delay", "T#1s500ms"},
                              {"P.table[2]", -7},
                              {"P.horn", true},
                              {"P.lamp", true}}));
    }

    void forceHoldsAgainstTheProgramUntilReleased() {
        SUCCEEDS("force", "ticks=-1000", "P.lamp=FALSE", "P.horn=TRUE");
        EVENTUALLY(read("C.seen") == -1000);
        QCOMPARE(read("ticks"), -1000);
        QCOMPARE(read("P.lamp"), false);
        QCOMPARE(station_->run({"write", "ticks=1"}).exitCode, 1);
        SUCCEEDS("release", "ticks", "P.lamp");
        EVENTUALLY(read("C.seen").toInt() > -1000 && read("P.lamp") == true);
        QCOMPARE(core(0)["forces"], 1);
        SUCCEEDS("release", "--all");
        QCOMPARE(core(0)["forces"], 0);
    }

    void oneCoreGoesOnWhileTheOtherIsStopped() {
        EVENTUALLY(read("P.lamp") == true);
        SUCCEEDS("stop", "--core", "one");
        QCOMPARE(core(0)["state"], "stopped");
        QCOMPARE(read("P.lamp"), false);
        const int ticks = read("ticks").toInt(), scans = read("C.scans").toInt();
        EVENTUALLY(read("C.scans").toInt() > scans + 3);
        QCOMPARE(read("C.seen"), ticks);
        SUCCEEDS("start");
        EVENTUALLY(read("C.seen").toInt() > ticks);
    }

    void pausesAndSteps() {
        EVENTUALLY(read("P.lamp") == true);
        SUCCEEDS("pause");
        const int ticks = read("ticks").toInt();
        QCOMPARE(read("P.lamp"), true);
        SUCCEEDS("step");
        SUCCEEDS("step", "--core", "One");
        QCOMPARE(read("ticks"), ticks + 2);
        QCOMPARE(core(0)["paused"], true);
    }

    void faultStopsOneCoreSafely_data() {
        QTest::addColumn<QString>("cause");
        QTest::addColumn<QString>("cure");
        QTest::addColumn<QString>("message");
        QTest::addColumn<int>("line");
        QTest::newRow("division") << "P.divisor=0" << "P.divisor=1" << "zero" << 7;
        QTest::newRow("endless loop") << "P.spin=TRUE" << "P.spin=FALSE" << "watchdog" << 8;
    }

    void faultStopsOneCoreSafely() {
        QFETCH(QString, cause);
        QFETCH(QString, cure);
        QFETCH(QString, message);
        QFETCH(int, line);
        SUCCEEDS("force", "P.horn=TRUE");
        SUCCEEDS("write", cause);
        EVENTUALLY(core(0)["state"] == "faulted");
        const QJsonObject fault = core(0)["fault"].toObject();
        QVERIFY(fault["message"].toString().contains(message, Qt::CaseInsensitive));
        QVERIFY(fault["file"].toString().endsWith("plant.st"));
        QCOMPARE(fault["line"], line);
        QCOMPARE(read("P.lamp"), false);
        QCOMPARE(read("P.horn"), false);
        // The unfinished scan had counted a tick, which the reader must never see.
        EVENTUALLY(read("C.seen") == read("ticks").toInt() - 1);
        QCOMPARE(core(1)["state"], "running");
        SUCCEEDS("write", cure);
        SUCCEEDS("start");
        EVENTUALLY(read("P.lamp") == true);
        QVERIFY(core(0)["fault"].isNull());
    }

    void watchPrintsChanges() {
        QProcess watch;
        watch.start(programPath("bumpless"), {"watch", "P.divisor", "--to", station_->folder()});
        QByteArray seen;
        EVENTUALLY((seen += watch.readAll()).contains("P.divisor = 1"));
        station_->stop();
        station_->start();
        SUCCEEDS("write", "P.divisor=25");
        EVENTUALLY((seen += watch.readAll()).contains("P.divisor = 25"));
        watch.terminate();
        QVERIFY(watch.waitForFinished(kPatienceMs));
    }

    void refusalsChangeNothing_data() {
        QTest::addColumn<QStringList>("arguments");
        QTest::addColumn<int>("status");
        QTest::addColumn<QString>("cause");
        QTest::newRow("unknown name") << QStringList{"write", "P.divisor=2", "P.nothing=1"} << 1 << "nothing";
        QTest::newRow("bad value") << QStringList{"write", "P.divisor=2", "P.quotient=70000"} << 1 << "70000";
        QTest::newRow("reader's copy") << QStringList{"write", "P.divisor=2", "Two.ticks=1"} << 1 << "READ";
        QTest::newRow("no value") << QStringList{"force", "P.divisor"} << 2 << "NAME=VALUE";
        QTest::newRow("no name") << QStringList{"release"} << 2 << "--all";
        QTest::newRow("unknown core") << QStringList{"stop", "--core", "Three"} << 1 << "One, Two";
        QTest::newRow("unknown command") << QStringList{"halt"} << 2 << "halt";
        QTest::newRow("nothing to restore") << QStringList{"restore"} << 1 << "nothing to restore";
        QTest::newRow("no partner") << QStringList{"switchover"} << 1 << "single unit";
        QTest::newRow("two starts") << QStringList{"start", "--cold", "--warm"} << 2 << "--cold";
        QTest::newRow("compile error") << QStringList{"download",
                                                      station_->writeFile("bad.st", "PROGRAM P x := 1; END_PROGRAM")}
                                       << 1 << "error";
    }

    void refusalsChangeNothing() {
        QFETCH(QStringList, arguments);
        QFETCH(int, status);
        QFETCH(QString, cause);
        const auto result = station_->run(arguments);
        QCOMPARE(result.exitCode, status);
        QVERIFY2(result.err.contains(cause), qPrintable(result.err));
        QCOMPARE(read("P.divisor"), 1);
        QCOMPARE(core(0)["state"], "running");
    }

    void connectsByAddress() {
        const auto target = station_->target();
        const QStringList status{"status", "--to", QString::fromStdString(target.addresses.at(0).text())};
        QCOMPARE(runBumpless(status).exitCode, 2);
        const QStringList named = status + QStringList{"--user", QString::fromStdString(target.user)};
        const QString fingerprint = QString::fromStdString(target.fingerprint);
        qputenv("BUMPLESS_PASSWORD", target.password.c_str());
        QVERIFY(runBumpless(named + QStringList{"--fingerprint", "0123"}).err.contains(fingerprint));
        QCOMPARE(runBumpless(named + QStringList{"--fingerprint", fingerprint.toUpper()}).exitCode, 0);
        qunsetenv("BUMPLESS_PASSWORD");
    }

    void stationCommandsResumeTheApplication() {
        const QString folder = station_->folder();
        QCOMPARE(runBumpless({"station", "stop", folder}).exitCode, 0);
        QVERIFY(station_->run({"status"}).err.contains("not running"));
        QVERIFY(runBumpless({"station", "start", folder, "--kind", "pair"}).err.contains("pair"));
        QCOMPARE(runBumpless({"station", "start", folder, "--kind", "triple"}).exitCode, 2);
        // The pipe would never close if the station kept it.
        QProcess shell;
        shell.start("sh", {"-c", "\"$0\" station start \"$1\" 2>&1 | cat", programPath("bumpless"), folder});
        QVERIFY(shell.waitForFinished(kPatienceMs));
        EVENTUALLY(read("C.seen").toInt() > 0);
    }
};

int main(int argc, char** argv) { return runTest<OnlineCommandsTest>(argc, argv); }

#include "online_commands_test.moc"
