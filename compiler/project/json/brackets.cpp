#include "compiler/project/json/brackets.h"

#include "compiler/project/json/text.h"

namespace bumpless::settings {
namespace {

bool spansLines(std::string_view text) { return text.find('\n') != std::string_view::npos; }

}  // namespace

Brackets::Brackets(std::string_view text, const Value& container, std::string step) : step_(std::move(step)) {
    const auto between = [&](std::uint32_t begin, std::uint32_t end) {
        return std::string(text.substr(begin, end - begin));
    };
    std::uint32_t cut = container.begin, lastBegin = container.begin;
    const auto take = [&](std::uint32_t begin, const Value& value) {
        if (entries.empty()) opening_ = between(cut, begin);
        entries.push_back(
            {entries.empty() ? "" : between(cut, begin), between(begin, value.begin), between(value.begin, value.end)});
        if (value.isObject() && container.isList()) spreadsFlatValues_ = spansLines(entries.back().value);
        cut = value.end;
        lastBegin = begin;
    };
    for (const Value& item : container.items()) take(item.begin, item);
    for (const Member& member : container.members()) take(member.begin, member.value);
    margin_ = marginAt(text, lastBegin);
    if (entries.empty()) {
        opening_ = text[container.begin] + ("\n" + margin_ + step_);
        closing_ = "\n" + margin_ + text[container.end - 1];
        margin_ += step_;
    } else {
        closing_ = between(cut, container.end);
        const std::string& head = entries.back().head;
        if (container.isObject() && !spansLines(head)) colon_ = head.substr(head.rfind('"') + 1);
    }
    separator_ = entries.size() > 1 ? entries.back().separator : spansLines(opening_) ? ",\n" + margin_ : ", ";
}

Brackets::Entry Brackets::newEntry(std::string_view key, const Value& value) const {
    return {"", key.empty() ? "" : toLine(key) + colon_,
            spreadsFlatValues_ ? toLines(value, margin_, step_) : laidOut(value, margin_, step_)};
}

std::string Brackets::text() const {
    if (entries.empty()) return {opening_.front(), closing_.back()};
    std::string all = opening_;
    for (const Entry& entry : entries) {
        if (&entry != &entries.front()) all += entry.separator.empty() ? separator_ : entry.separator;
        all.append(entry.head).append(entry.value);
    }
    return all + closing_;
}

std::string marginAt(std::string_view text, std::uint32_t offset) {
    const std::size_t line = text.rfind('\n', offset) + 1;
    return std::string(text.substr(line, text.find_first_not_of(" \t", line) - line));
}

std::string laidOut(const Value& value, const std::string& margin, const std::string& step) {
    return isFlat(value) ? toLine(value) : toLines(value, margin, step);
}

}  // namespace bumpless::settings
