#include "compiler/project/settings/document.h"

#include "compiler/project/json/text.h"
#include "compiler/project/settings/check.h"
#include "compiler/project/settings/rewriter.h"
#include "compiler/syntax/diagnostic.h"

namespace bumpless::settings {
namespace {

std::string placeOf(std::string_view text, std::uint32_t offset) {
    const Position at = positionOf(text, offset);
    return filled(":%1:%2", {std::to_string(at.line), std::to_string(at.column)});
}

Value parsed(const SourceFile& file) {
    auto result = parseJson(file.text);
    if (const BadJson* bad = std::get_if<BadJson>(&result))
        throw Error(file.path, bad->offset ? placeOf(file.text, *bad->offset) : "", {}, bad->cause, bad->cause);
    return std::get<Value>(std::move(result));
}

struct Found {
    const Value* value;   // null if the path leads further than the file
    std::uint32_t begin;  // of the last key or item on the path that the file has
};

Found follow(const Value& root, const Path& path) {
    Found found{&root, root.begin};
    const Rule* rule = &projectRule();
    for (const Step& step : path) {
        rule = rule ? rule->part(step) : nullptr;
        if (const int* index = std::get_if<int>(&step)) {
            const List& items = found.value->items();
            if (std::size_t(*index) >= items.size()) return {nullptr, found.begin};
            found = {&items[*index], items[*index].begin};
            continue;
        }
        const Member* member = found.value->find(std::get<std::string>(step));
        if (!member && rule) member = rule->memberIn(*found.value);
        if (!member) return {nullptr, found.begin};
        found = {&member->value, member->begin};
    }
    return found;
}

}  // namespace

Error::Error(const std::string& file, std::string at, Path wrong, Message why, Message whole)
    : MessageError(msg("%1: %2", file + at, whole)),
      place(std::move(at)),
      setting(std::move(wrong)),
      cause(std::move(why)),
      statement(std::move(whole)) {}

Document::Document(SourceFile file) : file_(std::move(file)), root_(text().empty() ? Value() : parsed(file_)) {}

Setting Document::read(const std::string& key) const& {
    Setting setting = Setting(*this, root_)[key];
    check(setting);
    return setting;
}

const Value* Document::find(const Path& path) const { return follow(root_, path).value; }

void Document::refuse(const Path& path, const Message& cause) const {
    const Rule* section = path.empty() ? nullptr : projectRule().part(path.front());
    const bool labelled = section && section->manner == Manner::Labelled;
    throw Error(file_.path, placeOf(text(), follow(root_, path).begin), path, cause,
                labelled ? msg("%1: %2", nameOf(path), cause) : cause);
}

void Document::set(const Path& path, const Value& value) {
    if (text().empty()) replaceRoot(newText({}));
    replaceRoot(Rewriter(text(), root_).with(path, value));
}

void Document::remove(const Path& path) {
    if (!path.empty() && find(path)) replaceRoot(Rewriter(text(), root_).without(path));
}

void Document::renameVariables(const std::function<std::string(const std::string&)>& renamed) {
    if (!text().empty()) replaceRoot(Rewriter(text(), root_).withVariables(renamed));
}

void Document::replaceRoot(const std::string& text) {
    SourceFile next = file_;
    next.text.replace(root_.begin, root_.end - root_.begin, text);
    root_ = parsed(next);
    file_ = std::move(next);
}

std::string newText(Object members) {
    members.insert(members.begin(), {"format", kProjectFormat});
    return toLines(members, "", kUsualIndent) + "\n";
}

}  // namespace bumpless::settings
