#include <QLocale>

#include "compiler/project/json/text.h"
#include "compiler/project/settings/rule.h"
#include "tests/compiler/project/published.h"

namespace bumpless::test {
namespace {

using namespace settings;
using Type = Rule::Type;

QString plain(std::string_view text) { return QString::fromUtf8(text); }
QString code(std::string_view text) { return "`" + plain(text) + "`"; }
QString grouped(std::int64_t number) { return QLocale(QLocale::English).toString(qlonglong(number)); }

QString wordsOf(const Rule& rule) {
    QStringList words;
    for (const std::string_view word : rule.words) words << code(toLine(word));
    return words.join(", ");
}

QString typeOf(const Rule& rule) {
    switch (rule.type) {
    case Type::Section:
        return QString("[%1](#%2)")
            .arg(rule.key.empty() ? "objects" : "Object", plain(rule.title).toLower().replace(' ', '-'));
    case Type::Items: return (rule.key.empty() ? "lists of " : "List of ") + typeOf(rule.parts[0]);
    case Type::Text:
    case Type::Name:
    case Type::Choice: return "Text";
    case Type::Variable: return "A variable's name";
    case Type::Whole: return "Whole number";
    case Type::Number:
    case Type::Amount: return "Number";
    case Type::Flag: return "`true` or `false`";
    case Type::Constant: return "Number, `true`, `false` or " + wordsOf(rule);
    }
    return {};
}

QString defaultOf(const Rule& rule) {
    if (rule.required) return "Required";
    if (!rule.usualInWords.empty()) return plain(rule.usualInWords);
    return rule.usual.isNull() ? "None" : code(toLine(rule.usual));
}

QString limitOf(const Rule& rule) {
    QStringList limits;
    if (rule.type == Type::Whole)
        limits << (rule.least == rule.most ? grouped(rule.most) : grouped(rule.least) + " to " + grouped(rule.most));
    if (rule.type == Type::Items && rule.most > 0) limits << "At most " + grouped(rule.most);
    if (rule.type == Type::Name || rule.type == Type::Variable) limits << "Not empty";
    if (rule.type == Type::Amount) limits << "0 or more";
    if (rule.type == Type::Choice) limits << wordsOf(rule);
    if (!rule.limitInWords.empty()) limits << plain(rule.limitInWords);
    return limits.join(". ");
}

QString tablesOf(const Rule& rule, const QString& path) {
    if (rule.type == Type::Items) return tablesOf(rule.parts[0], path + "[]");
    if (rule.type != Type::Section) return {};
    QString table = "\n### " + plain(rule.title) + "\n\n" +
                    (path.isEmpty() ? QString("At the top of the file:") : "In `" + path + "`:") +
                    "\n\n| Key | Type | Default | Limit | Means |\n|---|---|---|---|---|\n";
    QString inner;
    for (const Rule& part : rule.parts) {
        const QString keys = code(part.key) + (part.camelKey.empty() ? QString() : " or " + code(part.camelKey));
        table += "| " +
                 QStringList{keys, typeOf(part), defaultOf(part), limitOf(part), plain(part.meaning)}.join(" | ") +
                 " |\n";
        inner += tablesOf(part, (path.isEmpty() ? path : path + ".") + plain(part.key));
    }
    return table + inner;
}

}  // namespace

std::string settingsTables() { return tablesOf(projectRule(), {}).toStdString(); }

}  // namespace bumpless::test
