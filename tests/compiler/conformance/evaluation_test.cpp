// Random typed expressions, run by the machine, against the rules of the language reference written out plainly.

#include <QRandomGenerator>
#include <QTemporaryDir>
#include <QTest>
#include <cmath>

#include "tests/support/command_line.h"
#include "tests/support/files.h"

namespace {

struct Type {
    const char* name;
    int bits;
    bool withSign;

    __int128 lowest() const { return withSign ? -(__int128(1) << (bits - 1)) : 0; }
    __int128 highest() const { return lowest() + (__int128(1) << bits) - 1; }
    __int128 wrap(__int128 value) const { return ((value - lowest()) & ((__int128(1) << bits) - 1)) + lowest(); }
    /// What arithmetic on it is done in.
    Type working() const { return bits < 32 ? Type{"DINT", 32, true} : *this; }
};

constexpr Type kTypes[] = {{"SINT", 8, true},   {"INT", 16, true},   {"DINT", 32, true},   {"LINT", 64, true},
                           {"USINT", 8, false}, {"UINT", 16, false}, {"UDINT", 32, false}, {"ULINT", 64, false},
                           {"BYTE", 8, false},  {"WORD", 16, false}, {"DWORD", 32, false}};

template <class Value>
struct Term {
    QString text;
    Value value;
};
using Whole = Term<__int128>;

QString decimal(__int128 value) { return value < 0 ? QString::number(qint64(value)) : QString::number(quint64(value)); }

class Generator {
public:
    QString declarations;

    /// Its value fits the type.
    Whole exact(const Type& type, int depth) {
        const Whole term = wide(type, depth);
        return {QString("TO_%1(%2)").arg(type.name, term.text), type.wrap(term.value)};
    }

    /// Its value fits the type's working type.
    Whole wide(const Type& type, int depth) {
        if (depth == 0) return variable(type);
        const Type working = type.working();
        const Whole a = wide(type, depth - 1), b = wide(type, pick(depth));
        const auto infix = [&](const char* op, __int128 value) {
            return Whole{"(" + a.text + op + b.text + ")", working.wrap(value)};
        };
        const auto call = [&](const char* name, __int128 value) {
            return Whole{name + ("(" + a.text + ", " + b.text + ")"), value};
        };
        switch (pick(12)) {
        case 0: return infix(" + ", a.value + b.value);
        case 1: return infix(" - ", a.value - b.value);
        case 2: return infix(" * ", __int128(quint64(a.value) * quint64(b.value)));
        case 3: return b.value == 0 ? a : infix(" / ", a.value / b.value);
        case 4: return infix(" MOD ", b.value == 0 ? 0 : a.value % b.value);
        case 5: return pick(2) ? call("MIN", std::min(a.value, b.value)) : call("MAX", std::max(a.value, b.value));
        case 6: return pick(2) ? infix(" AND ", a.value & b.value) : infix(" XOR ", a.value ^ b.value);
        case 7: return shifted(type, depth - 1);
        case 8: {
            const Term<bool> choice = truth(depth - 1);
            return {"SEL(" + choice.text + ", " + a.text + ", " + b.text + ")", choice.value ? b.value : a.value};
        }
        case 9: {
            const Term<double> number = real(depth - 1);
            const double nearest = std::nearbyint(number.value);
            return {QString("LREAL_TO_%1(%2)").arg(type.name, number.text),
                    std::isnan(nearest)                 ? 0
                    : nearest >= double(type.highest()) ? type.highest()
                    : nearest <= double(type.lowest())  ? type.lowest()
                                                        : __int128(nearest)};
        }
        default: {
            const Whole other = exact(anyType(), depth - 1);
            return {QString("TO_%1(%2)").arg(type.name, other.text), type.wrap(other.value)};
        }
        }
    }

    const Type& anyType() { return kTypes[pick(int(std::size(kTypes)))]; }

private:
    int pick(int count) { return random_.bounded(count); }

    Whole variable(const Type& type) {
        const __int128 choices[] = {0, 1, 2, 7, -1, type.lowest(), type.highest(), random_.generate64(), pick(100)};
        const __int128 value = type.wrap(choices[pick(int(std::size(choices)))]);
        const QString name = "v" + QString::number(++variables_);
        declarations += QString("%1 : %2 := %2#%3;\n").arg(name, type.name, decimal(value));
        return {name, value};
    }

    Whole shifted(const Type& type, int depth) {
        const Whole a = exact(type, depth);
        const int by = pick(type.bits);
        const auto bits = static_cast<unsigned __int128>(Type{"", type.bits, false}.wrap(a.value));
        const std::pair<const char*, unsigned __int128> ways[] = {
            {"SHL", bits << by}, {"SHR", a.value >> by}, {"ROL", bits << by | bits >> (type.bits - by)}};
        const auto& [name, result] = ways[pick(3)];
        return {QString("%1(%2, %3)").arg(name, a.text).arg(by), type.wrap(__int128(quint64(result)))};
    }

    Term<double> real(int depth) {
        const Whole whole = exact(anyType(), depth / 2);
        if (depth == 0) return {"(TO_LREAL(" + whole.text + ") / 2.0)", double(whole.value) / 2};
        const Term<double> a = real(depth - 1), b = real(pick(depth));
        const std::pair<const char*, double> ways[] = {{" + ", a.value + b.value},
                                                       {" - ", a.value - b.value},
                                                       {" * ", a.value * b.value},
                                                       {" / ", a.value / b.value}};
        const auto& [op, value] = ways[pick(4)];
        return {"(" + a.text + op + b.text + ")", value};
    }

    Term<bool> truth(int depth) {
        if (depth > 0 && pick(2)) {
            const Term<bool> a = truth(depth - 1), b = truth(depth - 1), c = truth(0);
            return {"(" + a.text + " OR NOT " + b.text + " AND " + c.text + ")", a.value || (!b.value && c.value)};
        }
        const Type& type = anyType();
        const Whole a = wide(type, depth), b = wide(type, depth);
        const std::pair<const char*, bool> ways[] = {{" < ", a.value < b.value},
                                                     {" >= ", a.value >= b.value},
                                                     {" = ", a.value == b.value},
                                                     {" <> ", a.value != b.value}};
        const auto& [op, value] = ways[pick(4)];
        return {"(" + a.text + op + b.text + ")", value};
    }

    QRandomGenerator random_{61131};
    int variables_ = 0;
};

}  // namespace

class EvaluationTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void agreesWithAReferenceEvaluator() {
        Generator generator;
        QString body;
        QStringList expected, texts, arguments;
        for (int i = 0; i < 1500; ++i) {
            const Type& type = generator.anyType();
            const Whole term = generator.wide(type, 1 + i % 4);
            generator.declarations += QString("r%1 : %2;\n").arg(i).arg(type.name);
            body += QString("r%1 := %2;\n").arg(i).arg(term.text);
            arguments << "--print" << QString("Main.r%1").arg(i);
            expected << decimal(type.wrap(term.value));
            texts << term.text;
        }
        const QTemporaryDir folder;
        const QString file = folder.filePath("random.st");
        bumpless::test::writeFile(
            file, ("PROGRAM Main VAR " + generator.declarations + "END_VAR\n" + body + "END_PROGRAM\n").toStdString());
        const auto outcome =
            bumpless::test::runBumpless(QStringList{"run", file, "--cycles", "1", "--json"} + arguments);
        QVERIFY2(outcome.exitCode == 0, qPrintable(outcome.err.section("error", 1).left(2000)));
        const QStringList found = QString(outcome.out).remove('}').split(',');
        QCOMPARE(found.size(), expected.size());
        for (int i = 0; i < found.size(); ++i)
            QVERIFY2(found[i].section(':', 1).trimmed() == expected[i],
                     qPrintable(texts[i] + " is " + expected[i] + ", not " + found[i]));
    }
};

QTEST_GUILESS_MAIN(EvaluationTest)
#include "evaluation_test.moc"
