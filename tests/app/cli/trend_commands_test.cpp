#include <QDateTime>
#include <QFileInfo>
#include <QProcess>
#include <QRandomGenerator>
#include <QTest>
#include <csignal>

#include "monitor/historian/alarms/alarm_log.h"
#include "monitor/historian/archive/archive_reader.h"
#include "monitor/historian/archive/archive_writer.h"
#include "tests/support/checks.h"
#include "tests/support/paths.h"
#include "tests/support/samples/scripted_source.h"
#include "tests/support/stations/counter_rig.h"
#include "tests/support/stations/station_fixture.h"

using namespace bumpless;
using namespace bumpless::test;
using trends::Time;

namespace {

/// `before` moves the variables.
QByteArray program(const QByteArray& before = {}) {
    return "PROGRAM Count VAR " + before +
           " n, twice : DINT; odd : BOOL; text : STRING; table : ARRAY[1..2, 0..1] OF INT := [1, 2, 3, 4]; END_VAR "
           "n := n + 1; twice := 2 * n; odd := NOT odd; END_PROGRAM CONFIGURATION C "
           "RESOURCE One ON PLC TASK T(INTERVAL := T#10ms); PROGRAM A WITH T : Count; END_RESOURCE "
           "RESOURCE Two ON PLC TASK T(INTERVAL := T#50ms); PROGRAM B WITH T : Count; END_RESOURCE "
           "END_CONFIGURATION";
}

Time timeOf(const QStringList& row) { return QDateTime::fromString(row[0], Qt::ISODateWithMs).toMSecsSinceEpoch(); }

}  // namespace

class TrendCommandsTest : public QObject {
    Q_OBJECT

    std::unique_ptr<StationFixture> station_;
    QString archive_;
    QProcess recorder_;

    void startRecorder(const QStringList& arguments) {
        recorder_.start(programPath("bumpless"),
                        QStringList{"trend", "record", "--to", station_->folder(), "--archive", archive_} + arguments);
        QVERIFY(recorder_.waitForStarted());
    }

    /// Until the archive has a record from after this call.
    void awaitRecord() {
        const Time now = QDateTime::currentMSecsSinceEpoch();
        EVENTUALLY(trends::ArchiveReader(archive_.toStdString()).last() > now);
    }

    QList<QStringList> exported(const QStringList& arguments = {}) {
        QList<QStringList> rows;
        const CommandResult result = runBumpless(QStringList{"trend", "export", "--archive", archive_} + arguments);
        for (const QString& line : result.out.split('\n', Qt::SkipEmptyParts)) rows.append(line.split(','));
        return rows;
    }

    /// Where the first column, a count of scans that is sampled at each of them, misses or repeats a record.
    /// A loaded machine makes the controller leave periods out, and a scan that ends late shares the next record.
    QString lostScan() {
        const auto rows = exported().mid(1);
        for (qsizetype i = 1; i < rows.size(); ++i) {
            const int scans = rows[i][1].toInt() - rows[i - 1][1].toInt();
            if (timeOf(rows[i]) <= timeOf(rows[i - 1]) || scans < 0 || scans > 2) {
                return rows[i - 1].join(',') + " before " + rows[i].join(',');
            }
        }
        return rows.size() > 20 ? "" : "too few records";
    }

    void download(const QByteArray& text, const QStringList& options = {}) {
        const CommandResult result =
            station_->run(QStringList{"download", station_->writeFile("p.st", text)} + options);
        QVERIFY2(result.exitCode == 0, qPrintable(result.err));
    }

private Q_SLOTS:
    void init() {
        station_ = std::make_unique<StationFixture>();
        archive_ = station_->writeFile(QTest::currentTestFunction(), {});
        download(program());
    }

    void cleanup() {
        recorder_.kill();
        recorder_.waitForFinished();
    }

    void recordsAreConsistentAndExportAsCsv() {
        const CommandResult result = station_->run({"trend", "record", "B.n", "A.n", "a.twice", "A.odd", "--archive",
                                                    archive_, "--every", "scan", "--for", "1s"});
        QCOMPARE(result.err, "");
        QCOMPARE(result.exitCode, 0);
        QVERIFY(!QFileInfo::exists(archive_ + "-wal") && !QFileInfo::exists(archive_ + "-lock"));
        auto rows = exported();
        QCOMPARE(rows.takeFirst().join(','), "time,B.n,A.n,a.twice,A.odd");
        QVERIFY(rows.size() >= 5);
        QVERIFY(rows[0][0].size() == 24 && rows[0][0].endsWith('Z'));
        QVERIFY(qAbs(timeOf(rows[0]) - QDateTime::currentMSecsSinceEpoch()) < 600000);
        for (qsizetype i = 1; i < rows.size(); ++i) {
            QCOMPARE((timeOf(rows[i]) - timeOf(rows[0])) % 10, 0);
            QVERIFY(timeOf(rows[i]) > timeOf(rows[i - 1]) && rows[i][2].toInt() >= rows[i - 1][2].toInt());
            QCOMPARE(rows[i][3].toInt(), 2 * rows[i][2].toInt());
            QCOMPARE(rows[i][4].toInt(), rows[i][2].toInt() % 2);
        }
        const QList<QStringList> part{{"time", "one.a.N"}, {rows[1][0], rows[1][2]}, {rows[2][0], rows[2][2]}};
        QCOMPARE(exported({"one.a.N", "--from", rows[1][0], "--until", rows[2][0]}), part);
        QCOMPARE(exported({"A.n", "--interval", "1d"}).last().last(), rows.last()[2]);
    }

    void aKilledRecorderLosesNothing() {
        const QStringList arguments{"A.n", "--every", "scan"};
        QRandomGenerator random(5);
        for (int round = 0; round < 10; ++round) {
            startRecorder(arguments);
            if (round == 2) awaitRecord();
            QTest::qWait(random.bounded(round % 2 ? 1500 : 200));
            cleanup();
            sqlite::Connection file(archive_.toStdString(), sqlite::Connection::Mode::Existing);
            sqlite::Rows check = file.query("PRAGMA integrity_check");
            QVERIFY(check.next());
            QCOMPARE(check.text(0), "ok");
        }
        startRecorder(arguments);
        awaitRecord();
        recorder_.terminate();
        QVERIFY(recorder_.waitForFinished() && recorder_.exitStatus() == QProcess::NormalExit);

        QCOMPARE(lostScan(), "");
    }

    void aRecordingFollowsAPairThroughEveryChange() {
        station_ = std::make_unique<StationFixture>(station::Kind::Pair);
        archive_ = station_->writeFile("archive", {});
        client::Client client(station_->target());
        download(program());
        awaitRedundancy(client);
        startRecorder({"B.n", "A.n", "--every", "50ms"});
        awaitRecord();
        client.switchOver();
        awaitRecord();
        download(program("pad : ARRAY[0..99] OF LINT;"), {"--online"});
        awaitRecord();
        for (int stall = 0; stall < 4; ++stall) {  // the recorder asks for the roles at every fourth poll
            const auto [active, standby] = awaitRedundancy(client);
            client::Target partner = station_->target();
            partner.folder.clear();
            partner.addresses = {partner.addresses.at(standby.name == "A" ? 0 : 1)};
            client::Client successor(partner);
            QVERIFY(kill(static_cast<pid_t>(active.pid), SIGSTOP) == 0);
            await("the takeover", [&] { return successor.status().role == protocol::UnitRole::Active; });
            const auto scans = [&] { return std::stoi(Variables(successor).read("B.n")); };
            await("three scans", [&, from = scans()] { return scans() > from + 3; });
            QVERIFY(kill(static_cast<pid_t>(active.pid), SIGCONT) == 0);
            awaitRecord();
        }
        QVERIFY(kill(static_cast<pid_t>(awaitRedundancy(client).first.pid), SIGKILL) == 0);
        awaitRedundancy(client);
        awaitRecord();
        awaitRecord();  // by which time the marks are stored too

        QCOMPARE(lostScan(), "");
        const auto marks = trends::ArchiveReader(archive_.toStdString()).marks(0, trends::kEndOfTime, 100);
        QVERIFY(std::ranges::count(marks, trends::Mark::Kind::Switchover, &trends::Mark::kind) >= 2);
        QCOMPARE(std::ranges::count(marks, trends::Mark::Kind::Download, &trends::Mark::kind), 1);
    }

    void aRecordingFollowsADownloadAndARestart() {
        startRecorder({"A.table", "A.n"});
        awaitRecord();
        download(program("pad : ARRAY[0..99] OF LINT;"));
        awaitRecord();
        station_->stop();
        const Time stopped = QDateTime::currentMSecsSinceEpoch();
        EVENTUALLY(QDateTime::currentMSecsSinceEpoch() > stopped + trends::longestStep(100));
        station_->start();
        awaitRecord();

        const auto rows = exported({"a.table"});
        const QString header = R"(time,"A.table[1,0]","A.table[1,1]","A.table[2,0]","A.table[2,1]")";
        QCOMPARE(rows[0].join(','), header);
        for (const QStringList& row : rows.mid(1)) QCOMPARE(row.mid(1).join(' '), "1 2 3 4");
        const auto marks = trends::ArchiveReader(archive_.toStdString()).marks(0, trends::kEndOfTime, 100);
        QCOMPARE(std::ranges::count(marks, trends::Mark::Kind::Download, &trends::Mark::kind), 1);
        QVERIFY(std::ranges::any_of(marks, [&](const trends::Mark& mark) {
            return mark.kind == trends::Mark::Kind::Gap && mark.time <= stopped && mark.until > stopped;
        }));
    }

    void aProjectsAlarmsAreRaisedWithoutAWindow() {
        const QString project = station_->writeFile(
            "project.json", R"({"format": 1, )"
                            R"("alarms": [{"name": "Counted", "variable": "A.n", "kind": "high", "limit": 3}]})");
        startRecorder({"--project", QFileInfo(project).path()});
        alarms::AlarmLog journal(archive_.toStdString());
        EVENTUALLY(journal.synchronize() && journal.alarms().size() == 1);
        QCOMPARE(journal.alarms()[0].name, "Counted");

        const CommandResult second = station_->run({"trend", "record", "A.n", "--archive", archive_});
        QCOMPARE(second.exitCode, 1);
        QVERIFY2(second.err.contains("another recorder"), qPrintable(second.err));
    }

    void aClockBehindTheArchiveIsReportedAndCostsNoOldRecords() {
        const auto layout = layoutOf({"A.n"}, 100);
        const Time past = trends::now() - trends::kHour, future = trends::now() + 1000 * trends::kDay;
        const auto one = [](Time, std::size_t) { return 1; };
        trends::ArchiveWriter(archive_.toStdString())
            .append(std::array{batchOf(layout, past, past + 1, one), batchOf(layout, future, future + 1, one)});
        startRecorder({"A.n", "--keep", "1d"});
        QByteArray said;
        EVENTUALLY((said += recorder_.readAllStandardError()).contains("clock may be behind"));
        QCOMPARE(exported().size(), 3);
    }

    void mistakesAreNamed() {
        const QString absent = archive_ + ".absent";
        const std::tuple<QString, int, QString> cases[] = {
            {"record A.nope", 1, "A.nope: Count has no member"},
            {"record A.text", 1, "text cannot be recorded"},
            {"record", 2, "name the variables"},
            {"record A.n --every 0s", 2, "--every"},
            {"record A.n --every 500us", 2, "--every"},
            {"record A.n --max-size 5", 2, "--max-size"},
            {"export", 1, "No such file"},
            {"export --from noon", 2, "--from"},
            {"export --from 2030-01-02 --until 2030-01-01", 2, "later than"},
        };
        for (const auto& [words, code, cause] : cases) {
            const QStringList arguments = QStringList{"trend"} + words.split(' ') + QStringList{"--archive", absent};
            const CommandResult result = words.startsWith("record") ? station_->run(arguments) : runBumpless(arguments);
            QVERIFY2(result.exitCode == code && result.err.contains(cause), qPrintable(words + ": " + result.err));
            QVERIFY(!QFileInfo::exists(absent));
        }
        QVERIFY(runBumpless({"trend", "export", "X", "--archive", archive_}).err.contains("does not hold X"));
    }
};

int main(int argc, char** argv) { return runTest<TrendCommandsTest>(argc, argv); }

#include "trend_commands_test.moc"
