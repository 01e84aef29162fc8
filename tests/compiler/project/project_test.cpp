#include "compiler/project/project.h"

#include <QDir>
#include <QTemporaryDir>
#include <QTest>

using namespace bumpless;
using namespace std::string_literals;

namespace {

std::string errorOf(auto action) {
    try {
        action();
    } catch (const std::runtime_error& error) {
        return error.what();
    }
    return "no error";
}

}  // namespace

class ProjectTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void everyEncodingReadsAlikeAndSavesUnchanged() {
        for (const std::string& bytes : {"a\xC2\xB0\n"s, "\xEF\xBB\xBF\x61\xC2\xB0\r\n"s, "a\xB0\r\n"s, "a\xB0\r"s,
                                         "\xFF\xFE\x61\0\xB0\0\r\0\n\0"s, "\xFE\xFF\0a\0\xB0\0\n"s, "a\0\xB0\0\n\0"s}) {
            Encoding encoding;
            QCOMPARE(decodeText(bytes, encoding), "a°\n"s);
            QCOMPARE(encodeText("a°\n", encoding), bytes);
        }
    }

    void keepsTheBytesThatWindows1252LeavesUnassigned() {
        Encoding encoding;
        QCOMPARE(encodeText(decodeText("\xB0\x81\x9D", encoding), encoding), "\xB0\x81\x9D"s);
    }

    void readsTheCodePageThatTheProjectNames() {
        const QTemporaryDir folder;
        const std::string root = folder.path().toStdString();
        // The second byte of the first character is that of a backslash.
        const std::string bytes = "(* \x95\x5C\x8E\xA6 ~\\ *)";
        writeFileAtomically(root + "/Motor.EXP", bytes);
        writeFileAtomically(root + "/project.json",
                            "{\"format\": 1, \"name\": \"\x95\x5C\", \"encoding\": \"Shift-JIS\"}");
        const Project project = loadProject({root});
        QCOMPARE(project.name, "表"s);
        QCOMPARE(project.files.at(0).text, "(* 表示 ~\\ *)"s);
        QCOMPARE(encodeText(project.files[0].text, project.encodings[0]), bytes);

        writeFileAtomically(root + "/project.json", R"({"format": 1, "encoding": "Klingon"})");
        QVERIFY(
            errorOf([&] { loadProject({root}); }).starts_with(root + "/project.json:1:15: 'Klingon' is not a known"));
    }

    void refusesToLoseACharacter() {
        QCOMPARE(errorOf([] { encodeText("a\nΩ", {.charset = "WINDOWS-1252"}); }),
                 "line 2 has a character that WINDOWS-1252 cannot store"s);
    }

    void loadsEachSourceOfAFolderOnce() {
        const QTemporaryDir folder;
        const std::string root = folder.path().toStdString();
        QVERIFY(QDir(folder.path()).mkpath("a b") && QDir(folder.path()).mkpath(".git"));
        for (const char* name : {"/z.st", "/a b/M.ST", "/.git/old.st", "/notes.txt"})
            writeFileAtomically(root + name, "");
        writeFileAtomically(root + "/project.json", R"({"format": 1, "name": "Tank"})");
        const Project project = loadProject({root, root + "/z.st"});
        QCOMPARE(project.name, "Tank"s);
        QCOMPARE(project.files.size(), 2U);
        QCOMPARE(project.files[0].path, root + "/a b/M.ST");

        writeFileAtomically(root + "/project.json", R"({"format": 2})");
        QCOMPARE(errorOf([&] { loadProject({root}); }),
                 root + "/project.json:1:2: the project has format 2, which needs a newer Bumpless");
        writeFileAtomically(root + "/project.json", "{\n\"format\": 1,\n}");
        QVERIFY(errorOf([&] { loadProject({root}); }).starts_with(root + "/project.json: parse error at line 3"));
    }
};

QTEST_APPLESS_MAIN(ProjectTest)
#include "project_test.moc"
