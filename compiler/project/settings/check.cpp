#include "compiler/project/settings/check.h"

#include <algorithm>
#include <cmath>
#include <span>

namespace bumpless::settings {
namespace {

using Words = std::span<const std::string_view>;

std::string listed(Words words) {
    std::string all;
    for (const std::string_view word : words) all.append(all.empty() ? "" : ", ").append(word);
    return all;
}

std::string listedButLast(Words words) { return listed(words.first(words.size() - 1)); }

bool isLabelled(const Setting& setting) { return setting.manner() == Manner::Labelled; }

[[noreturn]] void refuseMissing(const Setting& setting) {
    setting.refuse(isLabelled(setting) ? msg("is missing") : msg("%1 must be given", setting.name()));
}

/// A misspelt key would otherwise leave, say, an output without its safe value.
[[noreturn]] void refuseUnknown(const Setting& section, const std::string& key) {
    std::vector<std::string_view> keys;
    for (const Rule& part : section.rule().parts) keys.push_back(part.key);
    const std::string name = nameOf(section.path() + Path{key});
    if (isLabelled(section)) section.refuse(msg("there is no such setting; use %1", listed(keys)), {key});
    if (section.manner() == Manner::Lenient || keys.size() == 1)
        section.refuse(msg("%1 is not one of %2", name, listed(keys)), {key});
    section.refuse(msg("%1 is not a setting; there are %2 and %3", name, listedButLast(keys), keys.back()), {key});
}

void checkSection(const Setting& section) {
    const Value& object = section.value();
    if (section.given() && !object.isObject())
        section.refuse(isLabelled(section) ? msg("must be an object, in { }")
                                           : msg("%1 must be an object", section.name()));
    for (const Member& member : object.members()) {
        if (!section.rule().part(member.key)) refuseUnknown(section, member.key);
    }
    for (const Rule& rule : section.rule().parts) {
        const Setting part = section[std::string(rule.key)];
        if (!rule.camelKey.empty() && object.find(rule.key) && object.find(rule.camelKey))
            part.refuse(msg("%1 is also given as %2; remove one of the two", part.name(), rule.camelKey));
        check(part);
    }
}

void checkItems(const Setting& list) {
    if (!list.value().isList())
        list.refuse(isLabelled(list) ? msg("must be a list, in [ ]") : msg("%1 must be a list", list.name()));
    const Rule& rule = list.rule();
    if (rule.most > 0 && std::ssize(list.value().items()) > rule.most) {
        list.refuse(rule.refusal ? rule.refusal(rule, list.value())
                                 : msg("%1 has more than the limit of %2 items", list.name(), rule.most),
                    {int(rule.most)});
    }
    // A null item has none of the keys that it needs.
    for (const Setting& item : list.items()) item.rule().type == Rule::Type::Section ? checkSection(item) : check(item);
}

void checkText(const Setting& setting) {
    if (setting.value().isText()) return;
    if (isLabelled(setting)) setting.refuse(msg("must be text, in quotes"));
    setting.refuse(setting.path().size() == 1 ? msg("\"%1\" must be a string", setting.name())
                                              : msg("%1 must be text", setting.name()));
}

void checkName(const Setting& setting) {
    checkText(setting);
    if (!setting.text().empty()) return;
    if (isLabelled(setting)) setting.refuse(msg("must not be empty"));
    refuseMissing(setting);
}

bool isWord(const Setting& setting) { return std::ranges::count(setting.rule().words, setting.text()) > 0; }

void checkChoice(const Setting& setting) {
    if (setting.given()) checkText(setting);
    if (isWord(setting)) return;
    const Rule& rule = setting.rule();
    if (rule.refusal) setting.refuse(rule.refusal(rule, setting.value()));
    setting.refuse(isLabelled(setting) ? msg("must be %1 or %2", listedButLast(rule.words), rule.words.back())
                                       : msg("%1 must be one of %2", setting.name(), listed(rule.words)));
}

void checkNumber(const Setting& setting) {
    if (!setting.number())
        setting.refuse(isLabelled(setting) ? msg("must be a number") : msg("%1 must be a number", setting.name()));
}

void checkAmount(const Setting& setting) {
    checkNumber(setting);
    if (setting.value().number() >= 0) return;
    setting.refuse(isLabelled(setting) ? msg("must not be negative") : msg("%1 must not be negative", setting.name()));
}

void checkWhole(const Setting& setting) {
    const bool lenient = setting.manner() == Manner::Lenient;
    if (lenient) checkNumber(setting);
    const Rule& rule = setting.rule();
    const double number = setting.value().number();
    const bool isWhole = lenient ? number == std::floor(number) : setting.value().isNatural();
    if (isWhole && number >= double(rule.least) && number <= double(rule.most)) return;
    setting.refuse(isLabelled(setting)
                       ? msg("must be a whole number from %1 to %2", rule.least, rule.most)
                       : msg("%1 must be a whole number from %2 to %3", setting.name(), rule.least, rule.most));
}

void checkFlag(const Setting& setting) {
    if (setting.value().isFlag()) return;
    setting.refuse(isLabelled(setting) ? msg("must be true or false")
                                       : msg("%1 must be true or false", setting.name()));
}

void checkConstant(const Setting& setting) {
    if (setting.value().isNumber() || setting.value().isFlag() || isWord(setting)) return;
    const std::string words = listed(setting.rule().words);
    setting.refuse(isLabelled(setting) ? msg("must be a number, true, false or \"%1\"", words)
                                       : msg("%1 must be a number, true, false or \"%2\"", setting.name(), words));
}

}  // namespace

void check(const Setting& setting) {
    const Rule& rule = setting.rule();
    if (!setting.given()) {
        if (!rule.required) return;
        if (rule.type != Rule::Type::Choice || isLabelled(setting)) refuseMissing(setting);
    }
    switch (rule.type) {
    case Rule::Type::Section: return checkSection(setting);
    case Rule::Type::Items: return checkItems(setting);
    case Rule::Type::Text: return checkText(setting);
    case Rule::Type::Name:
    case Rule::Type::Variable: return checkName(setting);
    case Rule::Type::Choice: return checkChoice(setting);
    case Rule::Type::Whole: return checkWhole(setting);
    case Rule::Type::Number: return checkNumber(setting);
    case Rule::Type::Amount: return checkAmount(setting);
    case Rule::Type::Flag: return checkFlag(setting);
    case Rule::Type::Constant: return checkConstant(setting);
    }
}

}  // namespace bumpless::settings
