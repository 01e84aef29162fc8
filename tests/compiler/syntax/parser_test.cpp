#include "compiler/syntax/parser.h"

#include <QTest>
#include <random>

#include "compiler/library/library.h"

using namespace bumpless;

namespace {

/// Each diagnostic as "line:column code".
QStringList problems(const std::string& text) {
    QStringList found;
    for (const Diagnostic& diagnostic : parse(text, 0).diagnostics) {
        const Position at = positionOf(text, diagnostic.span.begin);
        found << QString("%1:%2 %3").arg(at.line).arg(at.column).arg(std::string(codeName(diagnostic.code)).c_str());
    }
    return found;
}

std::string program(const std::string& body) { return "PROGRAM P\n" + body + "\nEND_PROGRAM\n"; }

}  // namespace

class ParserTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void readsTheLibrary() {
        for (const LibrarySource& source : librarySources())
            QCOMPARE(problems(std::string(source.text)), QStringList());
    }

    void reportsEachErrorOnce() {
        QCOMPARE(problems(program("VAR while : INT; n : INT END_VAR\n"
                                  "n := (1 + 2;\n"
                                  "IF n > THEN n := 2#102; END_IF;\n"
                                  "FOR n := 1 TO 3\n"
                                  "  n := D#2023-02-29;\n"
                                  "END_WHILE;\n"
                                  "END_IF;")),
                 QStringList({"2:5 syntax", "2:26 syntax", "3:12 syntax", "4:8 syntax", "4:18 bad-literal",
                              "5:15 syntax", "6:8 bad-literal", "7:1 syntax", "8:1 syntax"}));
    }

    void namesAnUnsupportedFeatureOnce() {
        QCOMPARE(problems("FUNCTION_BLOCK B EXTENDS A\nMETHOD M : INT\nEND_METHOD\nEND_FUNCTION_BLOCK"),
                 QStringList{"1:18 unsupported"});
    }

    void limitsNesting() {
        QCOMPARE(problems(program("n := " + std::string(100'000, '('))), QStringList{"2:205 too-large"});
        std::string chain = "n := 1";
        for (int i = 0; i < 100'000; ++i) chain += "+1";
        QCOMPARE(problems(program(chain)), QStringList{"2:2009 too-large"});
    }

    void keepsAttributesAndComments() {
        const ast::File file =
            parse("VAR_GLOBAL {attribute 'shared' := 'read'} a : INT; (* level *)\n(* next *) b : INT; END_VAR", 0);
        const auto& declarations = file.globals.at(0).declarations;
        QCOMPARE(declarations.at(0).attributes.at(0).value, std::string("read"));
        QCOMPARE(declarations.at(0).comment, std::string("level"));
        QVERIFY(declarations.at(1).attributes.empty() && declarations.at(1).comment.empty());
    }

    void rendersThePlaceInCharacters() {
        const std::vector<SourceFile> files{{"a.st", program("\t(* é *) n := THEN;")}};
        QCOMPARE(render(parse(files[0].text, 0).diagnostics.at(0), files).english().c_str(),
                 "a.st:2:15: error: expected a value before the keyword 'THEN' [syntax]\n\t(* é *) n := THEN;\n\t      "
                 "       ^~~~\n");
    }

    void damagedTextEndsWithSpansInsideIt() {
        std::mt19937 random(61131);
        for (int round = 0; round < 300; ++round) {
            std::string text(librarySources().back().text);
            for (int cut = 0; cut < 8; ++cut)
                text.replace(random() % text.size(), random() % 30, text.substr(random() % text.size(), 12));
            for (const Diagnostic& diagnostic : parse(text, 0).diagnostics) {
                QVERIFY(diagnostic.span.begin <= diagnostic.span.end && diagnostic.span.end <= text.size());
            }
        }
    }
};

QTEST_APPLESS_MAIN(ParserTest)
#include "parser_test.moc"
