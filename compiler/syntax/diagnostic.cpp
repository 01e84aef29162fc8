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

Message renderPlace(const SourceFile& file, Span span, Position at, const Message& message) {
    // A generated file may be one endless line.
    constexpr std::size_t kLongestShown = 400;
    std::string_view lead = std::string_view(file.text).substr(0, span.begin);
    std::string_view rest = std::string_view(file.text).substr(lead.size(), kLongestShown + 1);
    lead.remove_prefix(lead.size() - std::min(lead.size(), kLongestShown + 1));
    lead.remove_prefix(lead.rfind('\n') + 1);
    rest = rest.substr(0, rest.find('\n'));
    const Message heading = msg("%1:%2:%3: %4\n", file.path, at.line, at.column, message);
    if (lead.size() + rest.size() > kLongestShown) return heading;
    std::string result;
    result.append(lead).append(rest).append("\n");
    for (const char byte : lead) {
        if (startsCharacter(byte)) result += byte == '\t' ? '\t' : ' ';
    }
    const auto width = std::ranges::count_if(rest.substr(0, span.end - span.begin), startsCharacter);
    return joined({heading, Message::verbatim(result + "^" + std::string(width > 1 ? width - 1 : 0, '~') + "\n")}, "");
}

Message renderWith(const Diagnostic& diagnostic, const std::vector<SourceFile>& files, PositionFinder& places,
                   PositionFinder& otherPlaces) {
    const auto& [code, severity, span, message, help, other] = diagnostic;
    std::vector<Message> parts{renderPlace(files[span.file], span, places.at(span.file, span.begin),
                                           severity == Severity::Error
                                               ? msg("error: %1 [%2]", message, codeName(code))
                                               : msg("warning: %1 [%2]", message, codeName(code)))};
    if (other)
        parts.push_back(renderPlace(files[other->span.file], other->span,
                                    otherPlaces.at(other->span.file, other->span.begin),
                                    msg("note: %1", other->label)));
    if (!help.empty()) parts.push_back(msg("help: %1\n", help));
    return joined(std::move(parts), "");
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

Message render(const Diagnostic& diagnostic, const std::vector<SourceFile>& files) {
    PositionFinder places(files), otherPlaces(files);
    return renderWith(diagnostic, files, places, otherPlaces);
}

std::string render(const std::vector<Diagnostic>& diagnostics, const std::vector<SourceFile>& files) {
    PositionFinder places(files), otherPlaces(files);
    std::string result;
    for (const Diagnostic& each : diagnostics) result += renderWith(each, files, places, otherPlaces).english();
    return result;
}

}  // namespace bumpless
