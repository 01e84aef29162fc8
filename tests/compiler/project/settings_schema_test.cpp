#include <QDirIterator>
#include <QProcess>
#include <QRegularExpression>
#include <QTest>

#include "compiler/project/json/text.h"
#include "compiler/project/project.h"
#include "compiler/project/settings/setting.h"
#include "tests/compiler/project/published.h"
#include "tests/support/paths.h"

using namespace bumpless;
using namespace bumpless::settings;
using namespace bumpless::test;

namespace {

std::string schemaPath() { return sourcePath("resources/schema/project.schema.json").toStdString(); }
std::string pagePath() { return sourcePath("docs/reference/project-settings.md").toStdString(); }

/// For each text, what python3-jsonschema finds wrong with it, or "valid".
QStringList verdictsOn(const std::vector<std::string>& texts) {
    const char* script = R"(
import json, jsonschema, sys
schema = json.load(open(sys.argv[1], encoding="utf-8"))
jsonschema.Draft7Validator.check_schema(schema)
validator = jsonschema.Draft7Validator(schema)
for text in json.load(sys.stdin.buffer):
    print(next((ascii(error.message) for error in validator.iter_errors(json.loads(text))), "valid"))
)";
    QProcess python;
    python.setProcessChannelMode(QProcess::ForwardedErrorChannel);
    python.start("/usr/bin/python3", {"-c", script, schemaPath().c_str()});
    python.write(QByteArray::fromStdString(toLine(List(texts.begin(), texts.end()))));
    python.closeWriteChannel();
    python.waitForFinished(300'000);
    return QString(python.readAllStandardOutput()).split('\n', Qt::SkipEmptyParts);
}

QString readersVerdictOn(const std::string& text) try {
    const Document document({"project.json", text});
    for (const Rule& rule : projectRule().parts) document.read(std::string(rule.key));
    return "valid";
} catch (const Error& error) {
    return error.what();
}

/// The least that the rule accepts.
Value sampleOf(const Rule& rule) {
    Object members;
    for (const Rule& part : rule.parts)
        if (part.required) members.push_back({std::string(part.key), sampleOf(part)});
    if (rule.type == Rule::Type::Section) return members;
    if (rule.type == Rule::Type::Whole) return rule.least;
    return rule.words.empty() ? "x" : rule.words[0];
}

/// Values on both sides of every limit of the rule and of those below it.
List trialsOf(const Rule& rule) {
    List trials{Value(),        true,       "",        "x",           0.5,    -1,
                rule.least - 1, rule.least, rule.most, rule.most + 1, List{}, Object{}};
    for (const std::string_view word : rule.words) trials.emplace_back(word);
    if (rule.type == Rule::Type::Items) {
        for (const Value& item : trialsOf(rule.parts[0])) trials.emplace_back(List(1, item));
        if (rule.most == 0) return trials;
        for (const auto count : {rule.most, rule.most + 1}) trials.emplace_back(List(count, sampleOf(rule.parts[0])));
    } else if (rule.type == Rule::Type::Section) {
        const auto add = [&](const Rule& part, std::vector<std::string_view> keys, const Value& value) {
            Object members = sampleOf(rule).members();
            std::erase_if(members, [&](const Member& each) { return each.key == part.key; });
            for (const std::string_view key : keys) members.push_back({std::string(key), value});
            trials.emplace_back(members);
        };
        add({}, {"unknown"}, 1);
        for (const Rule& part : rule.parts) {
            add(part, {}, {});
            for (const Value& value : trialsOf(part)) {
                add(part, {part.key}, value);
                if (part.camelKey.empty()) continue;
                add(part, {part.camelKey}, value);
                add(part, {part.camelKey, part.key}, value);
            }
        }
    }
    return trials;
}

void verifyCurrent(const std::string& path, const std::string& wanted) {
    if (qEnvironmentVariableIsSet("BUMPLESS_REWRITE")) writeFileAtomically(path, wanted);
    QVERIFY2(readFile(path) == wanted, (path + " is out of date: run this test with BUMPLESS_REWRITE=1").c_str());
}

}  // namespace

class SettingsSchemaTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void theSchemaFollowsTheTableOfKeys() { verifyCurrent(schemaPath(), settingsSchema()); }

    void thePageFollowsTheTableOfKeys() {
        const std::string page = readFile(pagePath()), heading = "\n## All keys\n";
        verifyCurrent(pagePath(), page.substr(0, page.find(heading)) + heading + settingsTables());
    }

    void theExamplesAndTheManualsSamplesAreValid() {
        std::vector<std::string> texts{newSettings("New")};
        for (QDirIterator file(sourcePath("resources/examples"), {"project.json"}, QDir::Files,
                               QDirIterator::Subdirectories);
             file.hasNext();)
            texts.push_back(readFile(file.next().toStdString()));
        QCOMPARE_GE(texts.size(), 4U);
        const QRegularExpression sample("```json\n(.*?)```", QRegularExpression::DotMatchesEverythingOption);
        for (const QString page :
             {"project-settings", "projects", "field-io", "trends", "operator-mode", "controller"}) {
            const QString text = readFile(sourcePath("docs/reference/" + page + ".md").toStdString()).c_str();
            for (const auto& found : sample.globalMatch(text)) {
                const std::string json = found.captured(1).toStdString();
                texts.push_back(json.starts_with('{') ? json : R"({"format": 1, )" + json + "}");
            }
        }
        QCOMPARE(verdictsOn(texts), QStringList(qsizetype(texts.size()), "valid"));
        for (const std::string& text : texts) QCOMPARE(readersVerdictOn(text), "valid");
    }

    void theSchemaAndTheReaderAgree() {
        std::vector<std::string> texts;
        for (const Value& trial : trialsOf(projectRule())) texts.push_back(toLine(trial));
        const QStringList verdicts = verdictsOn(texts);
        QCOMPARE(verdicts.size(), std::ssize(texts));
        QCOMPARE_GT(verdicts.count("valid"), 100);
        QCOMPARE_GT(verdicts.size() - verdicts.count("valid"), 100);
        for (qsizetype i = 0; i < verdicts.size(); ++i) {
            const QString ours = readersVerdictOn(texts[i]);
            QVERIFY2((ours == "valid") == (verdicts[i] == "valid"),
                     qPrintable(texts[i].c_str() + ("\nreader: " + ours + "\nschema: " + verdicts[i])));
        }
    }
};

QTEST_GUILESS_MAIN(SettingsSchemaTest)
#include "settings_schema_test.moc"
