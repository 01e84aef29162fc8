// Random edits of randomly laid out files, against the same edits of a tree in another JSON library.

#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <QRandomGenerator>
#include <QTest>
#include <span>

#include "compiler/project/json/text.h"
#include "compiler/project/settings/document.h"

using namespace bumpless;
using namespace bumpless::settings;

namespace {

QJsonValue treeOf(const std::string& text) {
    return QJsonDocument::fromJson(QByteArray::fromStdString("[" + text + "]"))[0];
}

/// An undefined value removes.
QJsonValue edited(const QJsonValue& tree, std::span<const Step> path, const QJsonValue& value) {
    if (path.empty()) return value;
    if (const auto* key = std::get_if<std::string>(&path[0])) {
        QJsonObject object = tree.toObject();
        object.insert(key->c_str(), edited(object.value(key->c_str()), path.subspan(1), value));
        return object;
    }
    QJsonArray list = tree.toArray();
    const qsizetype index = std::min<qsizetype>(std::get<int>(path[0]), list.size());
    const QJsonValue item = edited(list.takeAt(index), path.subspan(1), value);
    if (!item.isUndefined()) list.insert(index, item);
    return list;
}

/// What the reader makes of it: one spelling, no defaults, and no keys without a rule.
QJsonValue meaningOf(const QJsonValue& tree, const Rule& rule) {
    if (tree.isArray()) {
        QJsonArray list;
        for (const QJsonValue& item : tree.toArray()) list << meaningOf(item, rule.parts[0]);
        return list;
    }
    if (!tree.isObject()) return tree;
    QJsonObject object;
    for (const QString& key : tree.toObject().keys()) {
        const Rule* part = rule.part(key.toStdString());
        if (part && tree[key] != treeOf(toLine(part->usual)))
            object.insert(QString::fromUtf8(part->key), meaningOf(tree[key], *part));
    }
    return object;
}

class Generator {
public:
    explicit Generator(quint32 seed) : random_(seed), camelCase_(oneIn(2)) {}

    bool oneIn(int count) { return random_.bounded(count) == 0; }

    /// With the shape that the rule asks for.
    Value value(const Rule& rule) {
        Object members;
        List items;
        if (rule.type == Rule::Type::Section) {
            for (const Rule& part : rule.parts)
                if (!oneIn(3))
                    members.insert(members.begin() + below(members.size() + 1), {std::string(part.key), value(part)});
            return members;
        }
        if (rule.type == Rule::Type::Items) {
            for (int count = below(4); count > 0; --count) items.push_back(value(rule.parts[0]));
            return items;
        }
        if (!rule.usual.isNull() && oneIn(3)) return rule.usual;
        return List{true, 7, -0.25, 1e30, "a", "\"}],\\\n°"}[below(6)];
    }

    /// Each object gets a key of the user's own.
    std::string text(const Value& value, const Rule& rule) {
        if (!value.isList() && !value.isObject()) return toLine(value);
        std::string all = value.isList() ? "" : space() + kOwn + space();
        const auto add = [&](const std::string& entry) { all += (all.empty() ? "" : ",") + space() + entry + space(); };
        for (const Value& item : value.items()) add(text(item, rule.parts[0]));
        for (const Member& member : value.members()) {
            const Rule& part = *rule.part(member.key);
            const std::string key = toLine(camelCase_ && !part.camelKey.empty() ? part.camelKey : part.key) + space();
            add(key + ":" + text(member.value, part));
        }
        return value.isList() ? "[" + all + "]" : "{" + all + "}";
    }

    Path path() {
        Path steps;
        for (const Rule* rule = &projectRule(); !rule->parts.empty() && (steps.empty() || !oneIn(4));) {
            const Rule& part = rule->parts[below(rule->parts.size())];
            steps.push_back(part.key.empty() ? Step(below(4)) : Step(std::string(part.key)));
            rule = &part;
        }
        return steps;
    }

    static constexpr const char* kOwn = R"("own" :[1.50, {"variable":"\u0041"}])";

private:
    int below(std::size_t count) { return random_.bounded(int(count)); }
    std::string space() { return std::array{"", "", " ", "\n", "\n\t", "  \n    "}[below(6)]; }

    QRandomGenerator random_;
    bool camelCase_;
};

/// The part of the text that an edit at the path may touch: the value, or the one that it goes into or out of.
Value scopeOf(const Document& document, Path path, bool removing) {
    if (removing) path.pop_back();
    while (!document.find(path)) path.pop_back();
    return *document.find(path);
}

qsizetype ownKeysIn(std::string_view text) { return QByteArrayView(text).count(Generator::kOwn); }

}  // namespace

class SettingsEditsTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void whatIsWrittenIsReadAndTheRestStays() {
        for (quint32 seed = 1; seed <= 300; ++seed) {
            Generator random(seed);
            Document document({"project.json", random.text(random.value(projectRule()), projectRule()) + "\n"});
            for (int edit = 0; edit < 20; ++edit) {
                const Path path = random.path();
                const std::string before = document.text();
                const Value* old = document.find(path);
                const bool removing = old && random.oneIn(3);
                const Value value = random.value(ruleAt(path)), scope = scopeOf(document, path, removing);
                // Those in a list item or a section that is removed go with it.
                const qsizetype mayGo = old ? ownKeysIn(before.substr(old->begin, old->end - old->begin)) : 0;
                const qsizetype mustStay =
                    ownKeysIn(before) - mayGo + (old && old->isObject() && !removing && (*old)["own"].isList());
                const QJsonValue expected = edited(meaningOf(treeOf(before), projectRule()), path,
                                                   removing ? QJsonValue::Undefined : treeOf(toLine(value)));

                removing ? document.remove(path) : document.set(path, value);

                const std::string after = document.text();
                const std::string story =
                    "seed " + std::to_string(seed) + ", edit " + std::to_string(edit) + " at " + nameOf(path);
                QVERIFY2(meaningOf(treeOf(after), projectRule()) == meaningOf(expected, projectRule()), story.c_str());
                QVERIFY2(after.starts_with(before.substr(0, scope.begin)) && after.ends_with(before.substr(scope.end)),
                         story.c_str());
                QVERIFY2(ownKeysIn(after) >= mustStay, story.c_str());
                if (removing || !document.find(path)) continue;
                document.set(path, value);
                QVERIFY2(document.text() == after, story.c_str());
            }
        }
    }
};

QTEST_APPLESS_MAIN(SettingsEditsTest)
#include "settings_edits_test.moc"
