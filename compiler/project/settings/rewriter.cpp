#include "compiler/project/settings/rewriter.h"

#include <algorithm>

#include "compiler/project/json/brackets.h"

namespace bumpless::settings {
namespace {

const Rule* partOf(const Rule* rule, const Step& step) { return rule ? rule->part(step) : nullptr; }

/// `part` is the rule of the key, by which its other spelling is found.
const Member* memberOf(const Value& object, const Rule* part, const std::string& key) {
    const Member* member = object.find(key);
    return member || !part ? member : part->memberIn(object);
}

std::size_t indexOf(const Member* member, const Value& object) { return member - object.members().data(); }

bool saysNothing(const Value& value, const Rule* rule) { return rule && (value.isNull() || value == rule->usual); }

/// Whether a key that has two spellings is given in that one, anywhere below.
bool usesSpelling(const Value& value, const Rule* rule, std::string_view Rule::* spelling) {
    const auto inItem = [&](const Value& item) { return usesSpelling(item, rule->part(0), spelling); };
    const auto inMember = [&](const Member& member) {
        const Rule* part = rule->part(member.key);
        return (part && !part->camelKey.empty() && member.key == part->*spelling) ||
               usesSpelling(member.value, part, spelling);
    };
    return rule && (std::ranges::any_of(value.items(), inItem) || std::ranges::any_of(value.members(), inMember));
}

/// For each wanted item, the old one whose text it takes over: an equal one, or else the one that was in its place.
std::vector<std::optional<std::size_t>> originsOf(const List& wanted, const List& old) {
    std::vector<std::optional<std::size_t>> origins(wanted.size());
    std::vector<bool> taken(old.size());
    const auto take = [&](std::size_t item, std::size_t origin) {
        origins[item] = origin;
        taken[origin] = true;
    };
    for (std::size_t item = 0, next = 0; item < wanted.size(); ++item) {
        for (std::size_t tried = 0; tried < old.size() && !origins[item]; ++tried, next = (next + 1) % old.size())
            if (!taken[next] && old[next] == wanted[item]) take(item, next);
    }
    for (std::size_t item = 0, next = 0; item < wanted.size(); ++item) {
        if (!origins[item] && next < old.size() && !taken[next]) take(item, next);
        if (origins[item]) next = *origins[item] + 1;
    }
    return origins;
}

}  // namespace

Rewriter::Rewriter(std::string_view text, const Value& root)
    : text_(text),
      root_(root),
      step_(root.members().empty() ? "" : marginAt(text, root.members().back().begin)),
      // Such a file may be shared with someone whose version reads no other spelling.
      camelCase_(usesSpelling(root, &projectRule(), &Rule::camelKey) &&
                 !usesSpelling(root, &projectRule(), &Rule::key)) {
    if (step_.empty()) step_ = kUsualIndent;
}

std::string Rewriter::with(const Path& path, const Value& value) const {
    return setBelow(root_, &projectRule(), path, value);
}

std::string Rewriter::without(const Path& path) const { return removeBelow(root_, &projectRule(), path); }

std::string Rewriter::withVariables(const Renamer& renamed) const {
    return renameBelow(root_, &projectRule(), renamed);
}

std::string Rewriter::setBelow(const Value& old, const Rule* rule, Steps path, const Value& value) const {
    // Where 1.0 is refused as a whole number, setting it to 1 must mend it.
    if (path.empty()) return value.isNatural() && !old.isNatural() ? replace(old, value) : merge(old, rule, value);
    const std::string* key = std::get_if<std::string>(&path.front());
    if (key ? !old.isObject() : !old.isList()) return replace(old, toWrite(rule, path, value));

    const Rule* part = partOf(rule, path.front());
    const Steps rest = path.subspan(1);
    Brackets brackets = bracketsOf(old);
    if (const Member* member = key ? memberOf(old, part, *key) : nullptr) {
        brackets.entries[indexOf(member, old)].value = setBelow(member->value, part, rest, value);
    } else if (const std::size_t index = key ? 0 : std::get<int>(path.front()); index < old.items().size()) {
        brackets.entries[index].value = setBelow(old.items()[index], part, rest, value);
    } else {
        brackets.entries.push_back(brackets.newEntry(key ? spelling(part, *key) : "", toWrite(part, rest, value)));
    }
    return brackets.text();
}

std::string Rewriter::removeBelow(const Value& old, const Rule* rule, Steps path) const {
    const Rule* part = partOf(rule, path.front());
    const std::string* key = std::get_if<std::string>(&path.front());
    const std::size_t index = key ? indexOf(memberOf(old, part, *key), old) : std::get<int>(path.front());
    Brackets brackets = bracketsOf(old);
    if (path.size() > 1) {
        const Value& inner = key ? old.members()[index].value : old.items()[index];
        brackets.entries[index].value = removeBelow(inner, part, path.subspan(1));
        return brackets.text();
    }
    // A key that is given twice goes twice, or the other value would come to count.
    const auto goes = [&](std::size_t each) {
        if (!key) return each == index;
        return part ? rule->part(old.members()[each].key) == part : old.members()[each].key == *key;
    };
    for (std::size_t each = brackets.entries.size(); each-- > 0;)
        if (goes(each)) brackets.entries.erase(brackets.entries.begin() + std::ptrdiff_t(each));
    return brackets.text();
}

std::string Rewriter::renameBelow(const Value& old, const Rule* rule, const Renamer& renamed) const {
    if (rule && rule->type == Rule::Type::Variable && old.isText()) return merge(old, rule, renamed(old.text()));
    std::string text;
    std::uint32_t copied = old.begin;
    const auto renameIn = [&](const Value& inner, const Rule* part) {
        if (!part) return;
        text.append(text_.substr(copied, inner.begin - copied)).append(renameBelow(inner, part, renamed));
        copied = inner.end;
    };
    for (const Value& item : old.items()) renameIn(item, rule->part(0));
    for (const Member& member : old.members()) renameIn(member.value, rule->part(member.key));
    return text.append(text_.substr(copied, old.end - copied));
}

std::string Rewriter::merge(const Value& old, const Rule* rule, const Value& wanted) const {
    if (old == wanted) return keep(old);
    if (old.isObject() && wanted.isObject()) return mergeMembers(old, rule, wanted);
    if (old.isList() && wanted.isList()) return mergeItems(old, rule, wanted);
    return replace(old, toWrite(rule, {}, wanted));
}

std::string Rewriter::mergeMembers(const Value& old, const Rule* rule, const Value& wanted) const {
    Brackets brackets = bracketsOf(old);
    for (const Member& member : wanted.members()) {
        const Rule* part = partOf(rule, member.key);
        if (const Member* there = memberOf(old, part, member.key)) {
            if (!there->value.isNull() || !saysNothing(member.value, part))
                brackets.entries[indexOf(there, old)].value = merge(there->value, part, member.value);
        } else if (!saysNothing(member.value, part)) {
            brackets.entries.push_back(brackets.newEntry(spelling(part, member.key), toWrite(part, {}, member.value)));
        }
    }
    for (std::size_t index = old.members().size(); index-- > 0;) {
        const Member& member = old.members()[index];
        const Rule* part = partOf(rule, member.key);
        if (part && !part->memberIn(wanted) && !saysNothing(old[member.key], part))
            brackets.entries.erase(brackets.entries.begin() + std::ptrdiff_t(index));
    }
    return brackets.text();
}

std::string Rewriter::mergeItems(const Value& old, const Rule* rule, const Value& wanted) const {
    const Rule* part = partOf(rule, 0);
    const auto origins = originsOf(wanted.items(), old.items());
    Brackets brackets = bracketsOf(old);
    std::vector<Brackets::Entry> entries;
    for (const Value& item : wanted.items()) {
        const auto origin = origins[entries.size()];
        entries.push_back(origin ? brackets.entries[*origin] : brackets.newEntry("", toWrite(part, {}, item)));
        if (origin) entries.back().value = merge(old.items()[*origin], part, item);
    }
    brackets.entries = std::move(entries);
    return brackets.text();
}

std::string Rewriter::replace(const Value& old, const Value& value) const {
    return laidOut(value, marginAt(text_, old.begin), step_);
}

std::string Rewriter::keep(const Value& old) const { return std::string(text_.substr(old.begin, old.end - old.begin)); }

Value Rewriter::toWrite(const Rule* rule, Steps path, const Value& value) const {
    if (!path.empty()) {
        const Rule* part = partOf(rule, path.front());
        Value inner = toWrite(part, path.subspan(1), value);
        if (const auto* key = std::get_if<std::string>(&path.front())) return Object{{spelling(part, *key), inner}};
        return List(1, inner);
    }
    List items;
    Object members;
    for (const Value& item : value.items()) items.push_back(toWrite(partOf(rule, 0), {}, item));
    for (const Member& member : value.members()) {
        const Rule* part = partOf(rule, member.key);
        if (!saysNothing(member.value, part))
            members.push_back({spelling(part, member.key), toWrite(part, {}, member.value)});
    }
    return value.isList() ? Value(std::move(items)) : value.isObject() ? Value(std::move(members)) : value;
}

std::string Rewriter::spelling(const Rule* rule, const std::string& key) const {
    if (!rule) return key;
    return std::string(camelCase_ && !rule->camelKey.empty() ? rule->camelKey : rule->key);
}

Brackets Rewriter::bracketsOf(const Value& container) const { return {text_, container, step_}; }

}  // namespace bumpless::settings
