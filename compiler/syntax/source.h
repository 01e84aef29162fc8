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
    auto operator<=>(const Span&) const = default;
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

bool equalsIgnoringCase(std::string_view a, std::string_view b);

}  // namespace bumpless
