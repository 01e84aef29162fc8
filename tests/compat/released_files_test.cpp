// The second promise: what the released programs have stored opens, whole, in the current ones.

#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <QTemporaryDir>

#include "compiler/backend/symbols/values.h"
#include "monitor/historian/alarms/alarm_log.h"
#include "runtime/engines/engines.h"
#include "runtime/simulation/simulation.h"
#include "tests/compat/release.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/stations/counter_rig.h"
#include "tests/support/stations/station_fixture.h"

using namespace bumpless;
using namespace bumpless::test;

namespace {

QByteArray retaining(const QByteArray& more = {}) {
    return R"(TYPE Mode : (Off, Hand, Auto); Recipe : STRUCT name : STRING[20]; amounts : ARRAY[1..3] OF REAL; END_STRUCT; END_TYPE
PROGRAM P
VAR RETAIN )" +
           more + R"(
    recipe : Recipe; way : Mode; big : ULINT; since : DT; soak : TIME; note : WSTRING; batches : CTU; scans : DINT;
END_VAR
VAR plain : INT; pulse : BOOL; END_VAR
scans := scans + 1;
batches(CU := pulse, PV := 9);
END_PROGRAM)";
}

const QStringList kRetainedWrites{"P.recipe.name=Pale ale",
                                  "P.recipe.amounts[2]=2.5",
                                  "P.way=Auto",
                                  "P.big=16#FFFF_FFFF_FFFF_FFFF",
                                  "P.since=DT#2024-02-29-06:05:04",
                                  "P.soak=T#90m",
                                  "P.note=\"Süd €\""};
const QStringList kReadRetained{"read", "P.recipe", "P.way", "P.big", "P.since", "P.soak", "P.note", "P.batches.CV"};

QJsonDocument jsonOf(const StationFixture& station, const QStringList& arguments) {
    return QJsonDocument::fromJson(outputOf(station.run(arguments + QStringList{"--json"})).toUtf8());
}

/// Whether `now` has all that `then` has. An object may have gained keys, and a list may have grown at its end.
bool holdsAllOf(const QJsonValue& now, const QJsonValue& then) {
    if (then.isObject()) {
        return std::ranges::all_of(then.toObject().keys(),
                                   [&](const QString& key) { return holdsAllOf(now[key], then[key]); });
    }
    if (!then.isArray()) return now == then;
    for (qsizetype i = 0; i < then.toArray().size(); ++i) {
        if (!holdsAllOf(now[i], then[i])) return false;
    }
    return true;
}

}  // namespace

class ReleasedFilesTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void aStationResumes_data() {
        QTest::addColumn<bool>("pair");
        QTest::newRow("single") << false;
        QTest::newRow("pair") << true;
    }

    void aStationResumes() {
        QFETCH(bool, pair);
        StationFixture station(pair ? station::Kind::Pair : station::Kind::Single, released().programs);
        outputOf(station.run({"download", station.writeFile("p.st", retaining("earlier : INT := 5;"))}));
        outputOf(station.run({"download", station.writeFile("p.st", retaining()), "--online"}));
        outputOf(station.run(QStringList{"write", "P.plain=3", "P.pulse=TRUE"} + kRetainedWrites));
        await("the counter", [&] { return jsonOf(station, {"read", "P.batches.CV"})["P.batches.CV"] == 1; });
        for (const char* variable : {"BUMPLESS_NEW_PASSWORD", "BUMPLESS_PASSWORD"})
            qputenv(variable, "pässwörd of olga");
        outputOf(station.run({"account", "add", "olga", "--role", "operator,maintainer"}));
        VERIFY_RESULT(station.run({"force", "P.plain=1", "--user", "olga"}), 1, "may not");
        const QString values = outputOf(station.run(kReadRetained));
        const int scans = jsonOf(station, {"read", "P.scans"})["P.scans"].toInt();
        const QJsonValue application = jsonOf(station, {"status"})["units"][0]["application"];
        const QJsonObject accounts = jsonOf(station, {"account", "list"}).object(),
                          trail = jsonOf(station, {"audit"}).object();
        const std::string fingerprint = station.target().fingerprint;
        QVERIFY(application.isString() && trail["entries"].toArray().size() >= 5);
        released().output({"station", "stop", station.folder()});

        station.programs = current().programs;
        station.start();
        const QJsonArray units = jsonOf(station, {"status"})["units"].toArray();
        QCOMPARE(units.size(), pair ? 2 : 1);
        for (const QJsonValue unit : units) {
            const QFileInfo running(QString("/proc/%1/exe").arg(unit["pid"].toInt()));
            QCOMPARE(running.canonicalFilePath(), QFileInfo(current().runtime()).canonicalFilePath());
            QCOMPARE(unit["application"], application);
            QCOMPARE(unit["cores"][0]["state"], "running");
        }
        QCOMPARE(station.target().fingerprint, fingerprint);
        QCOMPARE(outputOf(station.run(kReadRetained)), values);
        QVERIFY(jsonOf(station, {"read", "P.scans"})["P.scans"].toInt() >= scans);
        VERIFY_RESULT(station.run({"read", "P.plain", "--user", "olga"}), 0, "P.plain = 0");
        QVERIFY(holdsAllOf(jsonOf(station, {"account", "list"}).object(), accounts));
        QVERIFY(holdsAllOf(jsonOf(station, {"audit"}).object(), trail));

        // It has kept the image from before the online change too, and the current compiler can take over from that.
        VERIFY_RESULT(station.run({"restore"}), 0, "");
        VERIFY_RESULT(station.run({"read", "P.earlier"}), 0, "P.earlier = 5");
        VERIFY_RESULT(station.run({"download", station.writeFile("p.st", retaining("later : LINT;")), "--online"}), 0,
                      "");
        QCOMPARE(outputOf(station.run(kReadRetained)), values);
    }

    void imagesComputeTheSameOnBothEngines() {
        for (const ReleasedProject& project : releasedProjects()) {
            const QStringList variables = project.variables();
            const QString then = released().output(project.runArguments(variables));
            const bytecode::Image image = project.image();
            const symbols::Symbols table = symbols::decode(image.symbols);
            for (const auto kind : {native::EngineKind::Native, native::EngineKind::Interpreter}) {
                std::vector<native::LoadedEngine> loaded;
                std::vector<const bytecode::Engine*> engines;
                for (const bytecode::Core& core : image.cores)
                    engines.push_back(loaded.emplace_back(native::loadEngine(core, kind)).engine.get());
                simulation::Simulation simulation(image, engines);
                simulation.runUntil(project.cycles * simulation.period());
                QString now;
                for (const QString& name : variables) {
                    const symbols::Place place = symbols::resolve(table, name.toStdString());
                    now += name + " = " + symbols::formatValue(place, simulation.read(place.range)).c_str() + "\n";
                }
                QVERIFY2(now == then, qPrintable(project.name + " gave\n" + then + "and now gives\n" + now));
            }
        }
    }

    void exportedAndImportedProjectsGiveTheSameResults() {
        const QTemporaryDir folder;
        for (const ReleasedProject& project : releasedProjects()) {
            QStringList arguments = project.runArguments(project.variables());
            const QString imported = folder.filePath(project.name), exported = imported + ".xml";
            released().output({"export", project.path, "-o", exported});
            released().output({"import", exported, imported});
            for (const QString& path : {exported, imported}) {
                arguments[1] = path;
                const CommandResult now = current().run(arguments);
                QVERIFY2(now.out == released().output(arguments), qPrintable(path + " now gives " + now.out + now.err));
            }
        }
    }

    void anArchiveKeepsItsRecordsAndAlarmsAndGrows() {
        const StationFixture station(station::Kind::Single, released().programs);
        outputOf(station.run({"download", station.writeFile("project/p.st", retaining())}));
        outputOf(station.run(QStringList{"write"} + kRetainedWrites));
        const QString settings = station.writeFile("project/project.json", R"({"format": 1, "alarms": [
            {"name": "Counted", "variable": "P.scans", "kind": "high", "limit": 3}]})");
        const QString archive = station.folder() + ".sqlite";
        const QStringList record{"trend",         "record", "P.scans", "P.recipe.amounts", "P.pulse", "--every",
                                 "scan",          "--for",  "1s",      "--archive",        archive,   "--to",
                                 station.folder()};
        const QStringList exportAll{"trend", "export", "P.scans", "P.recipe.amounts", "P.pulse", "--archive", archive};
        released().output(record + QStringList{"--project", QFileInfo(settings).path()});
        const QString rows = released().output(exportAll),
                      means = released().output(exportAll + QStringList{"--interval", "1s"});
        QVERIFY2(rows.count(",0,2.5,0,0") > 10, qPrintable(rows));

        QCOMPARE(current().output(exportAll), rows);
        QCOMPARE(current().output(exportAll + QStringList{"--interval", "1s"}), means);
        alarms::AlarmLog log(archive.toStdString());
        QVERIFY(log.synchronize());
        QCOMPARE(log.alarms().size(), 1U);
        QCOMPARE(log.alarms()[0].name, "Counted");

        current().output(record);
        const QString grown = current().output(exportAll);
        QVERIFY(grown.startsWith(rows) && grown.size() > rows.size());
    }

    void pinsAndMeasuredDelaysOpen() {
        const Plant plant;
        const StationFixture station(station::Kind::Single, released().programs);
        const Program program = counterProgram(plant.address(), 20);
        station.writeFile("project/main.st", program.text);
        outputOf(
            station.run({"download", QFileInfo(station.writeFile("project/project.json", program.settings)).path()}));
        const QString run = station.folder() + ".json";
        outputOf(station.run({"delay", "measure", "--for", "300ms", "--label", "Kessel Süd", "-o", run}));
        const auto shownBy = [&](const Version& version) {
            return QJsonDocument::fromJson(version.output({"delay", "show", run, "--json"}).toUtf8()).object();
        };
        QCOMPARE(shownBy(released())["runs"].toArray().size(), 1);
        QVERIFY(holdsAllOf(shownBy(current()), shownBy(released())));

        qputenv("XDG_CONFIG_HOME", (station.folder() + ".config").toUtf8());
        const client::Target target = station.target();
        released().output(
            {"trust", "add", target.addresses.at(0).text().c_str(), "--fingerprint", target.fingerprint.c_str()});
        VERIFY_RESULT(current().run({"trust", "list"}), 0, target.fingerprint.c_str());
    }
};

QTEST_GUILESS_MAIN(ReleasedFilesTest)
#include "released_files_test.moc"
