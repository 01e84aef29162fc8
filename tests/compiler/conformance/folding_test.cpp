// The compiler folds constants with arithmetic of its own, which must agree with the virtual machine's.

#include <QRandomGenerator>
#include <QTemporaryDir>
#include <QTest>

#include "tests/support/command_line.h"
#include "tests/support/files.h"

namespace {

/// Writes random expressions over variables named @0, @1 and so on.
class Generator {
public:
    explicit Generator(quint32 seed) : random_(seed) {}

    static constexpr int kVariables = 48;

    QString declarations() {
        QString text;
        for (int i = 0; i < kVariables; ++i) {
            const QString& type = types_[i % types_.size()];
            const QString value = pick({"0", "1", "-1", "2.5", "7", "127", "-128", "255", "32768", "2147483647",
                                        "-3.0E9", "16#FFFF_FFFF_FFFF_FFF0"});
            text += QString("@%1 : %2 := TO_%2(%3);\n").arg(i).arg(type, value);
        }
        return text;
    }

    QString number(int depth) {
        if (depth == 0) return "@" + QString::number(random_.bounded(kVariables));
        const QString a = number(depth - 1);
        const QString b = number(random_.bounded(depth));
        const QString whole = "TO_" + types_[random_.bounded(kIntegerTypes)] + "(" + a + ")";
        const QString other = "TO_" + types_[random_.bounded(kIntegerTypes)] + "(" + b + ")";
        switch (random_.bounded(7)) {
        case 0: return pick({"-", "ABS", "TRUNC", "TO_" + pick(types_)}) + "(" + a + ")";
        case 1: return pick({"MIN", "MAX", "ADD", "SUB", "MUL"}) + "(" + a + ", " + b + ")";
        case 2: return "TO_INT(" + a + pick({" < ", " <= ", " = ", " <> ", " > ", " >= "}) + b + ")";
        case 3: return "(" + whole + pick({" AND ", " OR ", " XOR ", " MOD ", " AND NOT "}) + other + ")";
        case 4: return "(" + whole + " / (" + other + " OR 1))";
        case 5: return pick({"SHL(", "SHR("}) + whole + ", " + QString::number(random_.bounded(40)) + ")";
        default: return "(" + a + pick({" + ", " - ", " * "}) + b + ")";
        }
    }

private:
    QString pick(const QStringList& choices) { return choices[random_.bounded(choices.size())]; }

    static constexpr int kIntegerTypes = 10;
    const QStringList types_{"SINT",  "INT",   "DINT", "LINT",  "USINT", "UINT",
                             "UDINT", "ULINT", "BYTE", "DWORD", "REAL",  "LREAL"};
    QRandomGenerator random_;
};

}  // namespace

class FoldingTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void agreesWithTheMachine() {
        constexpr int kExpressions = 1000;
        Generator generator(61131);
        const auto both = [](const QString& text) {
            return std::pair(QString(text).replace('@', 'c'), QString(text).replace('@', 'v'));
        };
        const auto [constants, variables] = both(generator.declarations());
        QString source = "PROGRAM Main VAR CONSTANT " + constants + " END_VAR VAR " + variables +
                         " wrong : STRING(999); agreed : INT; END_VAR\n";
        for (int i = 0; i < kExpressions; ++i) {
            const auto [folded, computed] = both(generator.number(3));
            // A NaN differs even from itself.
            source +=
                QString(
                    "IF %1 = %2 OR (%1 <> %1 AND %2 <> %2) THEN agreed := agreed + 1; ELSE wrong := '%2'; END_IF;\n")
                    .arg(folded, computed);
        }
        const QTemporaryDir folder;
        const QString file =
            bumpless::test::writeFile(folder.filePath("random.st"), (source + "END_PROGRAM\n").toUtf8());

        const auto result = bumpless::test::runBumpless(
            {"run", file, "--cycles", "1", "--print", "Main.agreed", "--print", "Main.wrong"});
        QVERIFY2(result.out.contains("Main.agreed = " + QString::number(kExpressions)),
                 qPrintable(result.out + result.err));
    }
};

QTEST_GUILESS_MAIN(FoldingTest)
#include "folding_test.moc"
