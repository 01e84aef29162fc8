#include <QDir>
#include <QRandomGenerator>
#include <QRegularExpression>
#include <QTemporaryDir>
#include <QTest>
#include <QTranslator>

#include "compiler/analysis/analyse.h"
#include "compiler/project/project.h"
#include "compiler/tooling/assist/signature.h"
#include "compiler/tooling/exchange/exchange.h"
#include "monitor/client/accounts.h"
#include "monitor/historian/audit_trail.h"
#include "resources/translations/translated.h"
#include "runtime/core/message_error.h"
#include "tests/support/paths.h"
#include "tests/support/stations/counter_rig.h"
#include "tests/support/stations/station_fixture.h"
#include "tests/support/translation.h"
#include "tests/support/waiting.h"
#include "upgrade/procedure/checks.h"
#include "upgrade/procedure/report.h"
#include "upgrade/procedure/steps.h"

using namespace bumpless;

class MessagesTest : public QObject {
    Q_OBJECT

    QTemporaryDir folder_;
    QTranslator pseudo_;
    QSet<QString> faults_;

    /// Words in capitals are the language's. Each other word must be gone, unless it is among the user's `names`,
    /// and a name in quotes must still be there.
    void expectTranslated(const Message& message, const QString& names = {}) {
        static const QRegularExpression kWord("\\b[A-Za-z][a-z]+\\b"), kQuoted("'(\\w+)'");
        const QString english = message.english().c_str(), shown = translated(message);
        const auto isName = [&](const QString& word) {
            return names.contains(QRegularExpression("\\b" + word + "\\b"));
        };
        for (const auto& word : kWord.globalMatch(QString(shown).remove(kQuoted))) {
            if (!isName(word.captured())) faults_ << "English is left: " + shown + " <- " + english;
        }
        for (const auto& name : kQuoted.globalMatch(english)) {
            if (isName(name.captured(1)) && !shown.contains(name.captured(1)))
                faults_ << "A name is lost: " + shown + " <- " + english;
        }
    }

    static Message refusalOf(const std::function<void()>& request) {
        try {
            request();
        } catch (const std::runtime_error& error) {
            return messageOf(error);
        }
        return Message::verbatim("nothing was refused");
    }

private Q_SLOTS:
    void initTestCase() {
        test::writeMockTranslation(folder_.filePath("pseudo.ts"));
        QVERIFY(pseudo_.load(folder_.filePath("pseudo.qm")));
        QCoreApplication::installTranslator(&pseudo_);
    }
    void cleanup() {
        const QStringList left = std::exchange(faults_, {}).values();
        for (const QString& each : left.first(std::min<qsizetype>(left.size(), 40))) qWarning("%s", qPrintable(each));
        QVERIFY(left.isEmpty());
    }

    void aNameStaysEvenIfItLooksLikeAFormat() {
        QCOMPARE(translated(msg("%1 is %2", "standby", msg("standby"))), "standby ¶¶ ¶¶¶¶¶¶¶");
        QCOMPARE(translated(msg("%1 is %2", "%2", "%1")), "%2 ¶¶ %1");
        QCOMPARE(translated(msg("no release says %1", msg("standby"))), "no release says ¶¶¶¶¶¶¶");
    }

    void diagnosticsOfTheConformanceCasesAreTranslated() {
        QRandomGenerator random(61131);
        QSet<int> codes;
        for (const QFileInfo& file :
             QDir(test::sourcePath("tests/compiler/conformance/cases")).entryInfoList({"*.st"})) {
            QString text = readFile(file.filePath().toStdString()).c_str();
            const QStringList words = text.remove(QRegularExpression("(?s)\\(\\*.*?\\*\\)")).simplified().split(' ');
            // Each case as it is, and then with one word in the place of another.
            for (int trial = 0; trial < 12; ++trial) {
                QStringList damaged = words;
                if (trial > 0) damaged[random.bounded(words.size())] = words[random.bounded(words.size())];
                const auto analysis = analyse({{"test.st", (trial > 0 ? damaged.join(' ') : text).toStdString()}});
                for (const Diagnostic& problem : analysis->diagnostics) {
                    codes << int(problem.code);
                    expectTranslated(problem.withHelp(), text);
                    if (problem.related) expectTranslated(problem.related->label, text);
                }
            }
        }
        QVERIFY(codes.size() >= 12);
    }

    void theLibrarysDescriptionsAreTranslatedAndAProjectsAreNot() {
        const auto analysis = analyse({{"own.st", "(* The product. *) FUNCTION Own : INT END_FUNCTION"}});
        const std::vector<assist::Signature> all = assist::allSignatures(*analysis);
        QVERIFY(all.size() > 100);
        QCOMPARE(translated(all.front().comment), "The product.");
        for (const assist::Signature& entry : std::span(all).subspan(1)) {
            expectTranslated(entry.comment);
            for (const auto& parameters : {entry.inputs, entry.outputs})
                for (const assist::Parameter& parameter : parameters) expectTranslated(parameter.comment);
        }
    }

    void anImportsReportIsTranslated() {
        const std::string file = folder_.filePath("plant.xml").toStdString();
        writeFileAtomically(file, exchange::exportProject("Plant", {{"a.st", "PROGRAM P x := 1; END_PROGRAM"}}));
        const Message report = exchange::importInto(file, folder_.filePath("imported").toStdString()).text();
        QVERIFY(report.english().find("does not compile") != std::string::npos);
        expectTranslated(report, folder_.filePath("imported") + " st unknown name");
    }

    void anUpgradesTextsAreTranslatedAlsoFromItsJournal() {
        using namespace upgrade;
        Journal journal;
        for (const Step step : kSteps) {
            std::ranges::move(runChecks({}, Goal::ofRollback({}), step), std::back_inserter(journal.checks));
            for (const Kind kind : {Kind::Upgrade, Kind::Rollback})
                journal.entries.push_back({0, 0, "olga", titleOf(step, kind), effectOf(step, kind, {}, {})});
        }
        journal.failure = msg("unit %1 did not become synchronized", "B");
        expectTranslated(report(decodeJournal(encode(journal)), "Boiler"), "Boiler olga");
    }

    void whatAControllerSaysIsTranslated() {
        const test::StationFixture station;
        client::Client client(station.target());
        const QString names = "main st operator";
        expectTranslated(refusalOf([&] { client.restart({}); }));
        expectTranslated(refusalOf([&] { client.download(client::Bytes(100)); }));
        const Message absent = refusalOf(
            [&] { client::changeAccount(station.target(), {protocol::AccountChange::Kind::Remove, "operator"}); });
        QCOMPARE(translated(absent), "¶¶¶¶¶ ¶¶ ¶¶ ¶¶¶¶¶¶¶ operator");

        client.download(test::Program{"PROGRAM P VAR n : INT; END_VAR n := 1 / n; END_PROGRAM"}.image());
        test::await("the fault's event", [&] { return client.status().events.back().abnormal; });
        const protocol::UnitStatus status = client.status();
        QCOMPARE(translated(status.cores.at(0).fault.value().text()), "main.st:1: ¶¶¶¶¶¶¶¶ ¶¶ ¶¶¶¶");
        for (const protocol::Event& event : status.events)
            expectTranslated(event.text, names + " " + status.cores[0].name.c_str());

        const auto entries = client::fetchAuditTrail(station.target()).entries;
        QCOMPARE(entries.size(), 4U);
        for (const auto& entry : entries) expectTranslated(joined({entry.detail, entry.refusal}, " "), names);
    }
};

QTEST_GUILESS_MAIN(MessagesTest)
#include "messages_test.moc"
