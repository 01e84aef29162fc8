#include "runtime/core/symbols/strings.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cctype>
#include <charconv>
#include <cstdio>

namespace bumpless::symbols {
namespace {

constexpr std::string_view kEscapeLetters = "$'\"NLPRT", kEscaped = "$'\"\n\n\f\r\t";
constexpr char32_t kHighSurrogate = 0xD800, kLowSurrogate = 0xDC00, kBeyondSixteenBits = 0x10000;

bool isSurrogate(char32_t code) { return (code & ~0x7FFU) == kHighSurrogate; }

std::string toUtf8(char32_t code) {
    if (code < 0x80) return {static_cast<char>(code)};
    const int following = code < 0x800 ? 1 : code < kBeyondSixteenBits ? 2 : 3;
    std::string text{static_cast<char>((0xFF80 >> following) | (code >> (6 * following)))};
    for (int i = following - 1; i >= 0; --i) text += static_cast<char>(0x80 | ((code >> (6 * i)) & 0x3F));
    return text;
}

struct Character {
    char32_t code;
    std::size_t size;  // in bytes
    bool valid;        // if not, `code` is one unit as it stands
};

Character firstOfUtf8(std::string_view text) {
    const auto first = static_cast<unsigned char>(text[0]);
    const std::size_t size = std::countl_one(first);
    if (size < 2 || size > 4 || size > text.size()) return {first, 1, size == 0};
    char32_t code = first & (0x7F >> size);
    for (std::size_t i = 1; i < size; ++i) code = code << 6 | (text[i] & 0x3F);
    const bool valid = code <= 0x10FFFF && !isSurrogate(code) && toUtf8(code) == text.substr(0, size);
    return valid ? Character{code, size, true} : Character{first, 1, false};
}

Character firstOfUtf16(std::span<const std::uint8_t> bytes) {
    const auto unitAt = [&](std::size_t i) {
        return i + 1 < bytes.size() ? char32_t(bytes[i] | bytes[i + 1] << 8) : 0;
    };
    const char32_t high = unitAt(0) - kHighSurrogate, low = unitAt(2) - kLowSurrogate;
    if (high < 0x400 && low < 0x400) return {kBeyondSixteenBits + (high << 10) + low, 4, true};
    return {unitAt(0), 2, !isSurrogate(unitAt(0))};
}

std::vector<Character> charactersOf(std::span<const std::uint8_t> stored, std::uint32_t unit) {
    std::vector<Character> characters;
    while (!stored.empty()) {
        const Character next = unit == 1 ? firstOfUtf8({reinterpret_cast<const char*>(stored.data()), stored.size()})
                                         : firstOfUtf16(stored);
        if (next.code == 0) break;
        characters.push_back(next);
        stored = stored.subspan(next.size);
    }
    return characters;
}

std::string hexEscape(unsigned code, std::uint32_t unit) {
    std::array<char, 12> text{};
    std::snprintf(text.data(), text.size(), unit == 1 ? "$%02X" : "$%04X", code);
    return text.data();
}

/// Removes what follows a $.
std::optional<char32_t> takeEscape(std::string_view& text, std::uint32_t unit) {
    if (text.empty()) return std::nullopt;
    const auto letter = kEscapeLetters.find(static_cast<char>(std::toupper(static_cast<unsigned char>(text[0]))));
    if (letter != std::string_view::npos) {
        text.remove_prefix(1);
        return kEscaped[letter];
    }
    const std::string digits(text.substr(0, 2 * unit));
    const char* end = digits.data() + digits.size();
    std::uint16_t code = 0;
    if (digits.size() < 2 * unit || std::from_chars(digits.data(), end, code, 16).ptr != end) return std::nullopt;
    text.remove_prefix(digits.size());
    return code;
}

}  // namespace

std::string stringText(std::span<const std::uint8_t> stored, std::uint32_t unit) {
    std::string text;
    for (const Character& each : charactersOf(stored, unit))
        text += toUtf8(isSurrogate(each.code) ? 0xFFFD : each.code);
    return text;
}

std::string stringLiteral(std::span<const std::uint8_t> stored, std::uint32_t unit) {
    const char quote = unit == 1 ? '\'' : '"';
    std::string text{quote};
    for (const auto& [code, size, valid] : charactersOf(stored, unit)) {
        const bool control = code < 0x20 || (code >= 0x7F && code < 0xA0);
        const auto letter = code < 0x80 ? kEscaped.find(static_cast<char>(code)) : std::string_view::npos;
        if (letter != std::string_view::npos && (control || code == '$' || code == char32_t(quote))) {
            text += {'$', kEscapeLetters[letter]};
        } else if (valid && !control) {
            text += toUtf8(code);
        } else if (unit == 1 && size > 1) {
            for (const unsigned char byte : toUtf8(code)) text += hexEscape(byte, unit);
        } else {
            text += hexEscape(code, unit);
        }
    }
    return text + quote;
}

std::optional<std::vector<std::uint8_t>> parseString(std::string_view text, std::uint32_t unit) {
    const bool quoted = text.size() >= 2 && (text[0] == '\'' || text[0] == '"') && text.back() == text[0];
    if (quoted) text = text.substr(1, text.size() - 2);
    std::vector<std::uint8_t> stored;
    const auto append = [&](char32_t code) {
        for (std::uint32_t i = 0; i < unit; ++i) stored.push_back(static_cast<std::uint8_t>(code >> (8 * i)));
    };
    while (!text.empty()) {
        const Character next = unit == 1 ? Character{static_cast<unsigned char>(text[0]), 1, true} : firstOfUtf8(text);
        text.remove_prefix(next.size);
        const auto code = quoted && next.code == '$' ? takeEscape(text, unit) : next.code;
        if (!code) return std::nullopt;
        if (*code >= kBeyondSixteenBits) append(kHighSurrogate + ((*code - kBeyondSixteenBits) >> 10));
        append(*code >= kBeyondSixteenBits ? kLowSurrogate + (*code & 0x3FF) : *code);
    }
    return stored;
}

}  // namespace bumpless::symbols
