#include <QDir>
#include <QRandomGenerator>
#include <QRegularExpression>
#include <QTemporaryDir>
#include <QTest>

#include "compiler/analysis/analyse.h"
#include "compiler/project/project.h"
#include "compiler/tooling/assist/signature.h"
#include "resources/translations/phrasebook.h"
#include "resources/translations/translated.h"
#include "tests/support/paths.h"
#include "tests/support/translation.h"
#include "upgrade/procedure/checks.h"
#include "upgrade/procedure/report.h"
#include "upgrade/procedure/steps.h"

using namespace bumpless;

class MessagesTest : public QObject {
    Q_OBJECT

    QTemporaryDir folder_;
    Phrasebook mock_;
    QSet<QString> untranslated_;

    void write(const QString& name, const QString& text) {
        writeFileAtomically(folder_.filePath(name).toStdString(), text.toStdString());
    }

    /// Words in capitals are the language's, and those in quotes or in the source are the user's.
    void expectNoEnglish(const std::string& message, const QString& source = {}) {
        static const QRegularExpression kQuoted("'[^']*'"), kWord("\\b[A-Za-z][a-z]+\\b");
        for (const auto& word : kWord.globalMatch(translated(message).remove(kQuoted))) {
            if (!source.contains(word.captured())) untranslated_ << translated(message) + " <- " + message.c_str();
        }
    }

private Q_SLOTS:
    void initTestCase() {
        test::writeMockTranslation(folder_.filePath("mock.ts"));
        mock_.read(folder_.filePath("mock.ts"));
    }
    void init() { QCoreApplication::installTranslator(&mock_); }
    void cleanup() {
        const QStringList left = std::exchange(untranslated_, {}).values();
        for (const QString& each : left.first(std::min<qsizetype>(left.size(), 40))) qWarning("%s", qPrintable(each));
        QVERIFY(left.isEmpty());
    }

    void patternsAreFoundAndUsersTextIsKept() {
        QCoreApplication::removeTranslator(&mock_);
        QString book = "<TS><context><name>Messages</name>";
        for (const auto& [english, german] : {std::pair{"%1 has no input %2", "%2 ist kein Eingang von %1"},
                                              {"cannot read %1: %2", "%1 ist unlesbar: %2"},
                                              {"it is damaged", "die Datei ist beschädigt"},
                                              {"%1 is %L2", "%1 ist %L2"},
                                              {"%1 or %2", "%1 oder %2"},
                                              {"active", "aktiv"},
                                              {"Start the station.", "Station starten."},
                                              {"not yet", ""}})
            book += QString("<message><source>%1</source><translation>%2</translation></message>").arg(english, german);
        write("de.ts", book + "</context></TS>");
        Phrasebook german;
        german.read(folder_.filePath("de.ts"));
        QCoreApplication::installTranslator(&german);

        QCOMPARE(translated("TON has no input '%1'"), "'%1' ist kein Eingang von TON");
        QCOMPARE(translated("cannot read /a or b: it is damaged"), "/a or b ist unlesbar: die Datei ist beschädigt");
        QCOMPARE(translated("active is active; B is gone"), "active ist aktiv; B ist gone");
        QCOMPARE(translated("TON has no input 'it is damaged'"), "'it is damaged' ist kein Eingang von TON");
        QCOMPARE(translated("it is damaged. Start the station.\n  active."),
                 "die Datei ist beschädigt. Station starten.\n  aktiv.");
        for (const char* unknown : {"No such file or directory", "not yet", ""}) QCOMPARE(translated(unknown), unknown);
        const QString tangle = QString("a or b, ").repeated(120);
        QCOMPARE(translated(tangle.toStdString()).replace("oder", "or"), tangle);
    }

    void aDamagedFileIsRefusedWithItsLine() {
        write("bad.ts", "<TS>\n<context></TS>");
        try {
            Phrasebook().read(folder_.filePath("bad.ts"));
            QFAIL("it was read");
        } catch (const std::runtime_error& error) {
            QVERIFY2(QString(error.what()).contains("bad.ts:2: "), error.what());
        }
    }

    void diagnosticsOfDamagedProgramsAreTranslated() {
        QRandomGenerator random(61131);
        QSet<int> codes;
        for (const QFileInfo& file :
             QDir(test::sourcePath("tests/compiler/conformance/cases")).entryInfoList({"*.st"})) {
            QString text = readFile(file.filePath().toStdString()).c_str();
            const QStringList words = text.remove(QRegularExpression("(?s)\\(\\*.*?\\*\\)")).simplified().split(' ');
            for (int trial = 0; trial < 15; ++trial) {
                QStringList damaged = words;
                damaged[random.bounded(words.size())] = words[random.bounded(words.size())];
                const auto analysis = analyse({{"test.st", damaged.join(' ').toStdString()}});
                for (const Diagnostic& problem : analysis->diagnostics) {
                    codes << int(problem.code);
                    expectNoEnglish(problem.message + ". " + problem.help, text);
                }
            }
        }
        QVERIFY(codes.size() >= 12);
    }

    void theLibrarysDescriptionsAreTranslated() {
        const auto analysis = analyse({{"empty.st", ""}});
        const std::vector<assist::Signature> all = assist::allSignatures(*analysis);
        QVERIFY(all.size() > 100);
        for (const assist::Signature& entry : all) {
            expectNoEnglish(entry.comment);
            for (const auto& parameters : {entry.inputs, entry.outputs})
                for (const assist::Parameter& parameter : parameters) expectNoEnglish(parameter.comment);
        }
    }

    void anUpgradesChecksAndStepsAreTranslated() {
        using namespace upgrade;
        for (const Step step : kSteps) {
            expectNoEnglish(checksText(runChecks({}, {}, step)));
            for (const Kind kind : {Kind::Upgrade, Kind::Rollback}) {
                expectNoEnglish(titleOf(step, kind));
                expectNoEnglish(effectOf(step, kind, {}, {}));
            }
        }
    }
};

QTEST_GUILESS_MAIN(MessagesTest)
#include "messages_test.moc"
