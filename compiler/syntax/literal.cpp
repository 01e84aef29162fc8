#include "compiler/syntax/literal.h"

#include <array>
#include <bit>
#include <charconv>

#include "runtime/core/bytecode/literals.h"

namespace bumpless {
namespace {

using ast::ExprKind;
using bytecode::Notation;
using bytecode::Scalar;

constexpr TemporalType kTemporalTypes[] = {
    {"TIME", "T", Scalar::I64, Notation::Time, 0, 0, "T#1m30s"},
    {"DATE", "D", Scalar::U32, Notation::Date, 2, 0, "D#2024-02-29"},
    {"TOD", "TIME_OF_DAY", Scalar::U32, Notation::TimeOfDay, 0, 2, "TOD#06:30:00"},
    {"DT", "DATE_AND_TIME", Scalar::U32, Notation::DateTime, 3, 2, "DT#2024-02-29-06:30:00"},
    {"LTIME", "LT", Scalar::I64, Notation::LongTime, 0, 0, "LTIME#1s500us"},
    {"LDATE", "LD", Scalar::I64, Notation::LongDate, 2, 0, "LDATE#2024-02-29"},
    {"LTOD", "LTIME_OF_DAY", Scalar::I64, Notation::LongTimeOfDay, 0, 2, "LTOD#06:30:00"},
    {"LDT", "LDATE_AND_TIME", Scalar::I64, Notation::LongDateTime, 3, 2, "LDT#2024-02-29-06:30:00"},
};

std::optional<std::uint64_t> bitsOf(std::string_view text, Scalar type, Notation notation = Notation::Plain) {
    std::array<std::uint8_t, 8> bytes{};
    if (!bytecode::parseLiteral(text, type, notation, bytes.data())) return {};
    return std::bit_cast<std::uint64_t>(bytes);
}

Message readNumber(std::string_view text, ast::Expr& expr) {
    const bool real = text.find('#') == std::string_view::npos && text.find_first_of(".eE") != std::string_view::npos;
    const auto bits = bitsOf(text, real ? Scalar::F64 : Scalar::U64);
    if (!bits) return msg("'%1' is not a valid number, or is too large", text);
    expr.kind = real ? ExprKind::Real : ExprKind::Integer;
    expr.integer = *bits;
    return {};
}

std::uint32_t takeCodePoint(std::string_view& utf8) {
    const int length = std::countl_one(std::uint8_t(utf8[0]));
    std::uint32_t point = std::uint8_t(utf8[0]) & 0x7FU >> length;
    utf8.remove_prefix(1);
    for (int i = 1; i < length && !utf8.empty(); ++i, utf8.remove_prefix(1)) point = point << 6 | (utf8[0] & 0x3F);
    return point;
}

/// `rest` follows a dollar sign.
std::optional<std::uint32_t> takeEscape(std::string_view& rest, std::size_t hexDigits) {
    constexpr std::string_view kLetters = "$'\"LlNnPpRrTt", kMeanings = "$'\"\n\n\n\n\f\f\r\r\t\t";
    if (const std::size_t found = kLetters.find(rest[0]); found != std::string_view::npos) {
        rest.remove_prefix(1);
        return kMeanings[found];
    }
    std::uint32_t code = 0;
    if (rest.size() < hexDigits ||
        std::from_chars(rest.begin(), rest.begin() + hexDigits, code, 16).ptr != rest.begin() + hexDigits)
        return {};
    rest.remove_prefix(hexDigits);
    return code;
}

Message readString(std::string_view text, ast::Expr& expr) {
    const char quote = text[0];
    const bool wide = quote == '"';
    expr.kind = wide ? ExprKind::Wstring : ExprKind::String;
    const auto append = [&](std::uint32_t unit) {
        expr.text += char(unit);
        if (wide) expr.text += char(unit >> 8);
    };
    for (text.remove_prefix(1); !text.empty() && text[0] != quote;) {
        if (text[0] == '$' && text.size() > 1) {
            text.remove_prefix(1);
            const auto code = takeEscape(text, wide ? 4 : 2);
            if (!code)
                return msg("a dollar sign in a string is followed by $, a quote, L, N, P, R, T or a hexadecimal code");
            append(*code);
        } else if (!wide) {
            append(std::uint8_t(text[0]));
            text.remove_prefix(1);
        } else if (const std::uint32_t point = takeCodePoint(text); point > 0xFFFF) {
            append(0xD800 + ((point - 0x10000) >> 10));
            append(0xDC00 + (point & 0x3FF));
        } else {
            append(point);
        }
    }
    return text.empty() ? msg("the string is not closed on its line") : Message();
}

}  // namespace

const TemporalType* findTemporal(std::string_view prefix) {
    for (const TemporalType& type : kTemporalTypes) {
        if (equalsIgnoringCase(prefix, type.name) || equalsIgnoringCase(prefix, type.otherName)) return &type;
    }
    return nullptr;
}

std::string upperCase(std::string_view text) {
    std::string upper(text);
    for (char& c : upper) c = capital(c);
    return upper;
}

Message readLiteral(std::string_view text, ast::Expr& expr) {
    if (text.empty()) return msg("a value must follow the #");
    if (text[0] == '\'' || text[0] == '"') return readString(text, expr);
    if (text[0] >= '0' && text[0] <= '9') return readNumber(text, expr);
    const std::size_t hash = text.find('#');
    if (hash == std::string_view::npos) {
        expr.integer = equalsIgnoringCase(text, "TRUE");
        expr.kind = expr.integer || equalsIgnoringCase(text, "FALSE") ? ExprKind::Bool : ExprKind::Name;
        expr.text = text;
        return expr.negative ? msg("a number must follow the sign") : Message();
    }
    std::string& prefix = expr.details.edit().name.text = text.substr(0, hash);
    std::string_view value = text.substr(hash + 1);
    if (const TemporalType* type = findTemporal(prefix)) {
        const auto bits = bitsOf(value, type->scalar, type->notation);
        if (!bits && (type->notation == Notation::Date || type->notation == Notation::DateTime))
            return msg("'%1' is not a valid %2, such as %3, from 1970 to 2105", text, type->name, type->example);
        if (!bits) return msg("'%1' is not a valid %2, such as %3", text, type->name, type->example);
        expr.kind = ExprKind::Temporal;
        prefix = type->name;
        expr.integer = *bits;
        return {};
    }
    expr.negative = value.starts_with('-');
    if (expr.negative || value.starts_with('+')) value.remove_prefix(1);
    return readLiteral(value, expr);
}

}  // namespace bumpless
