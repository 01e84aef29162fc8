// The first promise: a program or a script that was written against the release keeps working.

#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <QRegularExpression>
#include <QTemporaryDir>

#include "tests/compat/release.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/stations/counter_rig.h"
#include "tests/support/stations/station_fixture.h"

using namespace bumpless;
using namespace bumpless::test;

namespace {

/// The type at each path, such as "status.units[].name", in what commands have printed as JSON.
class Keys {
public:
    void add(const QString& command, const QString& json) {
        const QJsonObject object = QJsonDocument::fromJson(json.toUtf8()).object();
        if (object.isEmpty()) throw std::runtime_error((command + " printed no JSON: " + json).toStdString());
        walk(command, object);
    }

    /// Those that `later` lacks, or has with another type. Null goes with any type.
    QString lostIn(const Keys& later) const {
        QStringList lost;
        for (const auto& [path, type] : types_) {
            const auto found = later.types_.find(path);
            if (found == later.types_.end() ||
                (found->second != type && found->second != QJsonValue::Null && type != QJsonValue::Null)) {
                lost << path;
            }
        }
        return lost.join(' ');
    }

private:
    void walk(const QString& path, const QJsonValue& value) {
        if (!value.isNull() || !types_.contains(path)) types_[path] = value.type();
        for (const QJsonValue element : value.toArray()) walk(path + "[]", element);
        const QJsonObject object = value.toObject();
        for (const QString& key : object.keys()) walk(path + "." + key, object[key]);
    }

    std::map<QString, QJsonValue::Type> types_;
};

/// Each command with each of its options, as in "download --online", from the manual page that the program prints.
QStringList optionsOf(const Version& version) {
    QStringList options;
    const QString page = version.output({"manual-page"}).remove("\\fB\\&").remove('\\');
    for (const QString& section : page.split("\n.SS ").mid(1)) {
        const QString command = section.section('\n', 0, 0);
        options << command;
        for (const auto& match : QRegularExpression("\n\\.TP\n(-[-,a-z]+?)( |fR)").globalMatch(section)) {
            for (const QString& option : match.captured(1).split(',')) options << command + " " + option;
        }
    }
    return options;
}

/// One version's command line at a pair that runs another version's programs, and counts for the simulated plant.
class Script {
public:
    Script(Version commandLine, const Version& runtime)
        : commandLine_(std::move(commandLine)), station_(station::Kind::Pair, runtime.programs) {}

    /// Does all that a script may do. Throws std::runtime_error at the first result that is not as released.
    Keys play() {
        controlThePlant();
        changeOnline();
        switchOver();
        record();
        if (const std::string flaw = flawIn(plant_.received(), 0); !flaw.empty()) throw std::runtime_error(flaw);
        manageAccounts();
        stepAndFault();
        return keys_;
    }

private:
    CommandResult run(const QStringList& arguments) const {
        return commandLine_.run(arguments + QStringList{"--to", station_.folder()});
    }

    void expect(const QStringList& arguments, int status, const QString& part = {}) const {
        const CommandResult result = run(arguments);
        if (result.exitCode == status && result.out.contains(part)) return;
        throw std::runtime_error(QString("%1: expected status %2 and '%3', but got status %4 and %5")
                                     .arg(arguments.join(' '), QString::number(status), part,
                                          QString::number(result.exitCode), result.out + result.err)
                                     .toStdString());
    }

    QJsonDocument json(const QStringList& arguments) {
        const QString text = outputOf(run(arguments + QStringList{"--json"}));
        keys_.add(arguments[0], text);
        return QJsonDocument::fromJson(text.toUtf8());
    }

    QString project(const std::string& declarations) const {
        const Program program = counterProgram(plant_.address(), 20, declarations);
        station_.writeFile("project/main.st", program.text);
        return QFileInfo(station_.writeFile("project/project.json", program.settings)).path();
    }

    QString awaitActiveOfTwo() {
        QString active;
        await("a synchronized pair", [&] {
            const QJsonValue units = json({"status"})["units"];
            active = units[units[0]["role"] == "active" ? 0 : 1]["name"].toString();
            return units[0]["synchronized"] == true && units[1]["synchronized"] == true;
        });
        return active;
    }

    void controlThePlant() {
        expect({"download", project("")}, 0);
        await("control signals", [&] { return plant_.count() > 3; });
        expect({"write", "P.setpoint=42"}, 0);
        expect({"force", "P.held=7"}, 0);
        expect({"write", "P.held=1"}, 1);
        expect({"write", "P.nothing=1"}, 1);
        expect({"force", "P.held"}, 2);
        expect({"read", "P.setpoint", "P.held"}, 0, "P.setpoint = 42\nP.held = 7\n");
        expect({"read", "P.held", "P.timer.PT", "Q.wentBack", "--json"}, 0,
               R"({"P.held":7,"P.timer.PT":"T#1h","Q.wentBack":false})");
        expect({"watch", "P.setpoint", "--for", "200ms"}, 0, "P.setpoint = 42");
        json({"watch", "P.setpoint", "--for", "200ms"});
    }

    void changeOnline() {
        const QString changed = project("VAR added : LINT := 3; END_VAR");
        expect({"download", changed, "--online", "--preview"}, 0, "P.added");
        expect({"read", "P.added"}, 1);
        expect({"download", changed, "--online"}, 0);
        expect({"read", "P.added", "P.setpoint", "P.held"}, 0, "P.added = 3\nP.setpoint = 42\nP.held = 7\n");
        expect({"restore"}, 0);
        expect({"read", "P.added"}, 1);
    }

    void switchOver() {
        const QString before = awaitActiveOfTwo();
        expect({"switchover"}, 0);
        if (awaitActiveOfTwo() == before) throw std::runtime_error("the same unit is active after the switchover");
        expect({"read", "P.setpoint"}, 0, "P.setpoint = 42");
        expect({"write", "P.held=1"}, 1);
        expect({"release", "--all"}, 0);
        expect({"write", "P.held=1"}, 0);
    }

    void record() {
        const QString archive = station_.folder() + ".sqlite";
        expect({"trend", "record", "P.setpoint", "--archive", archive, "--every", "scan", "--for", "500ms"}, 0);
        const QString rows = commandLine_.output({"trend", "export", "--archive", archive});
        if (!rows.startsWith("time,P.setpoint") || rows.count("Z,42") < 5)
            throw std::runtime_error("the recording is " + rows.toStdString());
        json({"delay", "measure", "--for", "300ms"});
    }

    void manageAccounts() {
        for (const char* variable : {"BUMPLESS_NEW_PASSWORD", "BUMPLESS_PASSWORD"})
            qputenv(variable, "a long password");
        expect({"account", "add", "olga", "--role", "operator"}, 0);
        expect({"read", "P.setpoint", "--user", "olga"}, 0, "42");
        expect({"force", "P.held=2", "--user", "olga"}, 1);
        json({"account", "list"});
        json({"audit"});
    }

    void stepAndFault() {
        expect({"pause"}, 0);
        expect({"write", "P.scans=100"}, 0);
        expect({"step", "--core", "One"}, 0);
        expect({"read", "P.scans"}, 0, "P.scans = 101");
        expect({"write", "P.divisor=0"}, 0);
        expect({"step", "--core", "One"}, 3);
        json({"status"});
        expect({"start", "--cold"}, 0);
        expect({"read", "P.setpoint"}, 0, "P.setpoint = 0");
        expect({"stop"}, 0);
    }

    const Version commandLine_;
    const Plant plant_;
    const StationFixture station_;
    Keys keys_;
};

}  // namespace

class ReleasedScriptsTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void everyCommandAndOptionIsStillThere() {
        const QStringList then = optionsOf(released()), now = optionsOf(current());
        QVERIFY(then.contains("download --online") && then.contains("build -o") && then.contains("station start"));
        for (const QString& option : then) QVERIFY2(now.contains(option), qPrintable(option));
    }

    void programsGiveTheSameResults() {
        const std::vector<ReleasedProject> projects = releasedProjects();
        QVERIFY(projects.size() > 100);
        for (const ReleasedProject& project : projects) {
            const QStringList arguments = project.runArguments(project.variables()) << "--json";
            const CommandResult now = current().run(arguments);
            const QString then = released().output(arguments);
            QVERIFY2(now.exitCode == 0 && now.out == then,
                     qPrintable(project.name + " gave " + then + "and now gives " + now.out + now.err));
        }
    }

    void exitStatusesAreAsReleased() {
        const QTemporaryDir folder;
        const QString good =
            writeFile(folder.filePath("good.st"), "PROGRAM P VAR n : INT := 1; END_VAR n := 1 / n; END_PROGRAM");
        const QString bad = writeFile(folder.filePath("bad.st"), "PROGRAM P x := 1; END_PROGRAM");
        const std::pair<QStringList, int> commands[] = {
            {{"check", good}, 0},
            {{"check", bad}, 1},
            {{"check", folder.filePath("absent.st")}, 1},
            {{"build", bad, "-o", folder.filePath("image")}, 1},
            {{"run", good, "--for", "1s", "--engine", "interpreter"}, 0},
            {{"run", good, "--cycles", "1", "--print", "P.nothing"}, 1},
            {{"run", good}, 2},
            {{"run", good, "--cycles", "2", "--set", "P.n=0@10ms"}, 3},
            {{"status", "--to", folder.path()}, 1},
            {{"no-such-command"}, 2},
        };
        for (const auto& [arguments, status] : commands) {
            for (const Version& version : {released(), current()}) {
                const int found = version.run(arguments).exitCode;
                QVERIFY2(found == status,
                         qPrintable(QString("%1 from %2: %3").arg(found).arg(version.programs, arguments.join(' '))));
            }
        }
    }

    void diagnosticsAndTheDoctorKeepTheirKeys() {
        const QTemporaryDir folder;
        const QString bad =
            writeFile(folder.filePath("bad.st"), "PROGRAM P VAR level, n, n : INT; END_VAR levle := 1; END_PROGRAM");
        const auto keysOf = [&](const Version& version) {
            Keys keys;
            keys.add("check", version.run({"check", bad, "--json"}).out);
            keys.add("doctor", version.run({"doctor", "--json"}).out);
            return keys;
        };
        QCOMPARE(keysOf(released()).lostIn(keysOf(current())), "");
    }

    void eitherCommandLineWorksWithEitherRuntime() {
        Keys then;
        QCOMPARE(failureOf([&] { then = Script(released(), released()).play(); }), "");
        const std::pair<Version, Version> mixtures[] = {
            {released(), current()}, {current(), released()}, {current(), current()}};
        for (const auto& [commandLine, runtime] : mixtures) {
            Keys now;
            const QString where = "the command line of " + commandLine.programs + " with " + runtime.runtime();
            const QString failure = failureOf([&] { now = Script(commandLine, runtime).play(); });
            QVERIFY2(failure.isEmpty(), qPrintable(where + ": " + failure));
            QVERIFY2(then.lostIn(now).isEmpty(), qPrintable(where + " lacks " + then.lostIn(now)));
        }
    }
};

QTEST_GUILESS_MAIN(ReleasedScriptsTest)
#include "released_scripts_test.moc"
