#include "compiler/syntax/diagnostic.h"

#include <algorithm>

namespace bumpless {
namespace {

bool startsCharacter(char byte) { return (byte & 0xC0) != 0x80; }

Position advanced(Position from, std::string_view over) {
    for (std::size_t end = 0; (end = over.find('\n')) != std::string_view::npos; over.remove_prefix(end + 1))
        from = {from.line + 1, 1};
    return {from.line, from.column + std::uint32_t(std::ranges::count_if(over, startsCharacter))};
}

std::string renderPlace(const SourceFile& file, Span span, Position at, const std::string& message) {
    // A generated file may be one endless line.
    constexpr std::size_t kLongestShown = 400;
    std::string_view lead = std::string_view(file.text).substr(0, span.begin);
    std::string_view rest = std::string_view(file.text).substr(lead.size(), kLongestShown + 1);
    lead.remove_prefix(lead.size() - std::min(lead.size(), kLongestShown + 1));
    lead.remove_prefix(lead.rfind('\n') + 1);
    rest = rest.substr(0, rest.find('\n'));
    std::string result =
        file.path + ":" + std::to_string(at.line) + ":" + std::to_string(at.column) + ": " + message + "\n";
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

Position positionOf(std::string_view text, std::uint32_t offset) { return advanced({}, text.substr(0, offset)); }

Position PositionFinder::at(std::uint32_t file, std::uint32_t offset) {
    if (file != file_ || offset < offset_) *this = PositionFinder(*files_);
    const std::string_view before = std::string_view((*files_)[file].text).substr(0, offset);
    position_ = advanced(position_, before.substr(offset_));
    file_ = file;
    offset_ = std::uint32_t(before.size());
    return position_;
}

std::string render(const Diagnostic& diagnostic, const std::vector<SourceFile>& files) {
    return render(std::vector{diagnostic}, files);
}

std::string render(const std::vector<Diagnostic>& diagnostics, const std::vector<SourceFile>& files) {
    PositionFinder places(files), otherPlaces(files);
    std::string result;
    for (const auto& [code, severity, span, message, help, other] : diagnostics) {
        result += renderPlace(files[span.file], span, places.at(span.file, span.begin),
                              (severity == Severity::Error ? "error: " : "warning: ") + message + " [" +
                                  std::string(codeName(code)) + "]");
        if (other)
            result += renderPlace(files[other->span.file], other->span,
                                  otherPlaces.at(other->span.file, other->span.begin), "note: " + other->label);
        if (!help.empty()) result += "help: " + help + "\n";
    }
    return result;
}

}  // namespace bumpless
