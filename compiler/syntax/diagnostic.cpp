#include "compiler/syntax/diagnostic.h"

#include <algorithm>

namespace bumpless {
namespace {

bool startsCharacter(char byte) { return (byte & 0xC0) != 0x80; }

std::string renderPlace(const SourceFile& file, Span span, const std::string& message) {
    const std::string_view text = file.text;
    const std::string_view before = text.substr(0, span.begin);
    const std::string_view lead = before.substr(before.rfind('\n') + 1);
    const std::string_view rest = text.substr(before.size(), text.find('\n', before.size()) - before.size());
    const Position at = positionOf(text, span.begin);
    std::string result =
        file.path + ":" + std::to_string(at.line) + ":" + std::to_string(at.column) + ": " + message + "\n";
    // A generated file may be one endless line.
    constexpr std::size_t kLongestShown = 400;
    if (lead.size() + rest.size() > kLongestShown) return result;
    result.append(lead).append(rest).append("\n");
    for (const char byte : lead) {
        if (startsCharacter(byte)) result += byte == '\t' ? '\t' : ' ';
    }
    const auto width = std::ranges::count_if(rest.substr(0, span.end - span.begin), startsCharacter);
    return result + "^" + std::string(width > 1 ? width - 1 : 0, '~') + "\n";
}

}  // namespace

std::string_view codeName(Code code) {
#define BUMPLESS_AS_TEXT(name, text) text,
    static constexpr std::string_view kNames[] = {BUMPLESS_CODES(BUMPLESS_AS_TEXT)};
#undef BUMPLESS_AS_TEXT
    return kNames[std::size_t(code)];
}

Position positionOf(std::string_view text, std::uint32_t offset) {
    const std::string_view before = text.substr(0, offset);
    return {std::uint32_t(std::ranges::count(before, '\n') + 1),
            std::uint32_t(std::ranges::count_if(before.substr(before.rfind('\n') + 1), startsCharacter) + 1)};
}

std::string render(const Diagnostic& diagnostic, const std::vector<SourceFile>& files) {
    const std::string severity = diagnostic.severity == Severity::Error ? "error: " : "warning: ";
    std::string result =
        renderPlace(files[diagnostic.span.file], diagnostic.span,
                    severity + diagnostic.message + " [" + std::string(codeName(diagnostic.code)) + "]");
    if (const auto& other = diagnostic.related)
        result += renderPlace(files[other->span.file], other->span, "note: " + other->label);
    return diagnostic.help.empty() ? result : result + "help: " + diagnostic.help + "\n";
}

}  // namespace bumpless
