#pragma once

#include <compare>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace bumpless {

/// The text is UTF-8 with LF line ends, however it is stored.
struct SourceFile {
    std::string path;
    std::string text;
};

/// Bytes from `begin` up to `end` in the file with that index among those compiled together.
struct Span {
    std::uint32_t file = 0;
    std::uint32_t begin = 0;
    std::uint32_t end = 0;
    bool holds(const Span& other) const { return file == other.file && begin <= other.begin && other.end <= end; }
    auto operator<=>(const Span&) const = default;
};

/// Text that is not stored as it reads, such as ST inside XML, with the way back to its places in the file.
struct Fragment {
    /// From `offset` on, the text lies byte for byte at `begin`, or else stands for all up to `end`.
    struct Piece {
        std::uint32_t offset, begin, end;
    };
    std::string text;
    std::vector<Piece> pieces;

    void append(std::string_view more, Span from);
    void append(const Fragment& more);
    Span inFile(Span inText) const;
};

/// Finds lines, which count from 1, in a text.
class LineIndex {
public:
    explicit LineIndex(std::string_view text);
    std::uint32_t lineOf(std::uint32_t offset) const;
    std::uint32_t startOf(std::uint32_t line) const { return starts_[line - 1]; }

private:
    std::vector<std::uint32_t> starts_;
};

constexpr char capital(char c) { return c >= 'a' && c <= 'z' ? char(c - 'a' + 'A') : c; }

constexpr bool equalsIgnoringCase(std::string_view a, std::string_view b) {
    if (a.size() != b.size()) return false;
    for (std::size_t i = 0; i < a.size(); ++i)
        if (capital(a[i]) != capital(b[i])) return false;
    return true;
}

/// Hashes and compares names, in which letter case does not matter.
struct IgnoringCase {
    std::size_t operator()(std::string_view name) const {
        std::uint64_t hash = 0xCBF29CE484222325;
        for (const char c : name) hash = (hash ^ std::uint8_t(c | 32)) * 0x100000001B3;
        return hash;
    }
    bool operator()(std::string_view a, std::string_view b) const { return equalsIgnoringCase(a, b); }
};

/// `extension` has its dot; letter case does not matter.
bool hasExtension(const std::string& path, std::string_view extension);

}  // namespace bumpless
