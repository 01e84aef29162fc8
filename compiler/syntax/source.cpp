#include "compiler/syntax/source.h"

#include <algorithm>

namespace bumpless {

void Fragment::append(std::string_view more, Span from) {
    if (more.empty()) return;
    pieces.push_back({std::uint32_t(text.size()), from.begin, from.end});
    text += more;
}

void Fragment::append(const Fragment& more) {
    for (const Piece& piece : more.pieces)
        pieces.push_back({piece.offset + std::uint32_t(text.size()), piece.begin, piece.end});
    text += more.text;
}

Span Fragment::inFile(Span inText) const {
    if (pieces.empty()) return {inText.file};
    const auto bytesAt = [&](std::uint32_t offset) {
        const auto next = std::ranges::upper_bound(pieces, offset, {}, &Piece::offset);
        const Piece& piece = next[-1];
        const std::size_t length = (next == pieces.end() ? text.size() : next->offset) - piece.offset;
        if (length != piece.end - piece.begin) return std::pair(piece.begin, piece.end);
        const std::uint32_t at = piece.begin + offset - piece.offset;
        return std::pair(at, std::min(at + 1, piece.end));
    };
    const std::uint32_t begin = bytesAt(inText.begin).first;
    return {inText.file, begin, inText.end > inText.begin ? std::max(begin, bytesAt(inText.end - 1).second) : begin};
}

LineIndex::LineIndex(std::string_view text) : starts_{0} {
    for (std::size_t at = 0; (at = text.find('\n', at)) != std::string_view::npos;)
        starts_.push_back(std::uint32_t(++at));
}

std::uint32_t LineIndex::lineOf(std::uint32_t offset) const {
    return std::uint32_t(std::ranges::upper_bound(starts_, offset) - starts_.begin());
}

bool hasExtension(const std::string& path, std::string_view extension) {
    return path.size() >= extension.size() &&
           equalsIgnoringCase(path.substr(path.size() - extension.size()), extension);
}

}  // namespace bumpless
