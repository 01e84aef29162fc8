#include "compiler/backend/symbols/values.h"

#include <algorithm>
#include <cstring>

#include "compiler/syntax/source.h"
#include "runtime/core/bytecode/literals.h"
#include "runtime/core/message_error.h"
#include "runtime/core/symbols/strings.h"

namespace bumpless::symbols {
namespace {

using Value = std::span<const std::uint8_t>;

[[noreturn]] void refuse(const Place& place, const Message& cause) {
    throw MessageError(msg("%1: %2", place.name, cause));
}

protocol::Bytes parseText(const Place& place, std::string_view literal) {
    const Type& type = *place.type;
    const std::uint32_t unit = bytecode::sizeOf(type.scalar);
    auto stored = parseString(literal, unit);
    if (!stored) refuse(place, msg("%1 has a $ that starts no escape; write $$ for a dollar sign", literal));
    const std::uint32_t room = type.kind == Kind::String ? type.size - unit : unit;
    if (stored->size() > room) refuse(place, msg("the text is too long for %1", type.name));
    stored->resize(type.size);
    return *stored;
}

protocol::Bytes parseEnumerator(const Place& place, std::string_view literal) {
    const Type& type = *place.type;
    protocol::Bytes stored(type.size);
    const bool isNumber = bytecode::parseLiteral(literal, type.scalar, type.notation, stored.data());
    std::string names;
    for (const Enumerator& each : type.enumerators) {
        if (isNumber ? each.value == integerOf(type, stored) : equalsIgnoringCase(each.name, literal)) {
            std::memcpy(stored.data(), &each.value, type.size);
            return stored;
        }
        names += (names.empty() ? "" : ", ") + each.name;
    }
    refuse(place, msg("'%1' is not one of %2", literal, names));
}

protocol::Bytes parseScalar(const Place& place, std::string_view literal) {
    const Type& type = *place.type;
    protocol::Bytes stored(type.size);
    if (!bytecode::parseLiteral(literal, type.scalar, type.notation, stored.data())) {
        refuse(place, msg("'%1' is not a value of type %2", literal, type.name));
    }
    for (const auto& [low, high] : type.bounds) {
        if (const std::int64_t value = integerOf(type, stored); value < low || value > high) {
            refuse(place, msg("%1 is outside %2..%3", literal, low, high));
        }
    }
    return stored;
}

/// Turns INT#5, Mode#Auto and Mode.Auto into 5 and Auto.
std::string_view withoutTypeName(const Type& type, std::string_view literal) {
    const std::size_t size = type.name.size();
    const bool named = type.notation == bytecode::Notation::Plain && literal.size() > size &&
                       equalsIgnoringCase(literal.substr(0, size), type.name) &&
                       (literal[size] == '#' || literal[size] == '.');
    return named ? literal.substr(size + 1) : literal;
}

}  // namespace

std::string formatValue(const Place& place, Value value) { return format(*place.core, *place.type, value); }

protocol::Assignment assign(const Place& place, std::string_view literal) {
    if (place.constant) refuse(place, msg("it is a constant"));
    switch (place.type->kind) {
    case Kind::Scalar: return {place.range, parseScalar(place, withoutTypeName(*place.type, literal))};
    case Kind::Enumeration: return {place.range, parseEnumerator(place, withoutTypeName(*place.type, literal))};
    case Kind::Character:
    case Kind::String: return {place.range, parseText(place, literal)};
    default: refuse(place, msg("it is of type %1; name one element or member", place.type->name));
    }
}

}  // namespace bumpless::symbols
