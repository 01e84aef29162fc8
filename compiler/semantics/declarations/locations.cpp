#include "compiler/semantics/declarations/locations.h"

#include <algorithm>
#include <charconv>

#include "compiler/semantics/limits.h"
#include "compiler/semantics/names.h"

namespace bumpless::sem {
namespace {

std::optional<std::uint64_t> numberOf(std::string_view digits) {
    std::uint32_t number = 0;
    const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), number);
    if (error != std::errc() || end != digits.data() + digits.size()) return std::nullopt;
    return number;
}

void warnOfForeignBus(Builder& builder, const ast::Name& address) {
    builder.warning(
        Code::NoEffect, address.span,
        msg("%1 is a place on another controller's bus, so it is plain memory here", inQuotes(address.text)),
        msg("To reach I/O, use an address such as %IX0.3 or %QW2"));
}

}  // namespace

std::optional<ParsedAddress> parseAddress(Builder& builder, const ast::Name& address) {
    const auto refuse = [&](const Message& why) {
        builder.error(Code::BadAddress, address.span, why);
        return std::nullopt;
    };
    const auto malformed = [&] {
        return refuse(msg("%1 is not an address such as %IX0.3, %QW2 or %MD10", inQuotes(address.text)));
    };
    const std::string text = keyOf(address.text);
    if (text.size() < 3 || std::string_view("IQM").find(text[1]) == std::string_view::npos) return malformed();
    const std::size_t width = std::string_view("BWDL").find(text[2]);
    const bool isBit = width == std::string_view::npos;
    const std::string_view digits = std::string_view(text).substr(isBit && text[2] != 'X' ? 2 : 3);
    const Type* type =
        elementary(isBit ? TypeKind::Bool : static_cast<TypeKind>(static_cast<std::size_t>(TypeKind::Byte) + width));
    if (text.substr(2) == "*") return ParsedAddress{{text[1], 0, {}, text}, type, false};
    if (std::ranges::count(digits, '.') > (isBit ? 1 : 0) && digits.find_first_not_of("0123456789.") == digits.npos) {
        warnOfForeignBus(builder, address);
        return ParsedAddress{{text[1], 0, {}, text}, type, false};
    }
    const std::size_t dot = isBit ? digits.find('.') : std::string_view::npos;
    const auto number = numberOf(digits.substr(0, dot));
    if (!number) return malformed();

    ParsedAddress result{{}, type};
    std::uint64_t byte = *number * result.type->size;
    result.location.area = text[1];
    result.location.text = text.substr(0, 3) + std::to_string(*number);
    if (isBit) {
        const auto bit = dot == std::string_view::npos ? *number % 8 : numberOf(digits.substr(dot + 1));
        if (!bit) return malformed();
        if (*bit > 7) return refuse(msg("%1 names bit %2, but a byte has bits 0 to 7", inQuotes(address.text), *bit));
        if (dot == std::string_view::npos) byte /= 8;
        result.location.bit = static_cast<std::uint8_t>(*bit);
        result.location.text = text.substr(0, 2) + "X" + std::to_string(byte) + "." + std::to_string(*bit);
    }
    if (byte >= kAreaSize)
        return refuse(msg("%1 is beyond the %2 bytes of its area", inQuotes(address.text), kAreaSize));
    result.location.byte = static_cast<std::uint32_t>(byte);
    return result;
}

std::optional<Location> locate(Builder& builder, const ast::Name& address, const Type* type) {
    const std::optional<ParsedAddress> parsed = parseAddress(builder, address);
    if (!parsed || !parsed->isMapped || isError(type)) return std::nullopt;
    const Location& location = parsed->location;
    // Beremiz leaves out the size for a structure, as in %I3.0.
    if (location.bit && isAggregate(type) && keyOf(address.text)[2] != 'X') {
        warnOfForeignBus(builder, address);
        return std::nullopt;
    }
    Message problem;
    if (location.bit && type->kind != TypeKind::Bool)
        problem = msg("%1 is one bit, so it cannot hold %2", inQuotes(address.text), type);
    else if (location.byte % type->alignment != 0)
        problem = msg("%1 is at byte %2, but %3 must start at a multiple of %4", inQuotes(address.text), location.byte,
                      type, type->alignment);
    else if (location.byte + type->size > kAreaSize)
        problem = msg("%1 leaves no room in its area for %2", inQuotes(address.text), type);
    if (problem.empty()) return location;
    builder.error(Code::BadAddress, address.span, problem);
    return std::nullopt;
}

}  // namespace bumpless::sem
