#include "compiler/symbols/values.h"

#include <algorithm>
#include <cstring>
#include <stdexcept>

#include "compiler/symbols/strings.h"
#include "compiler/syntax/source.h"
#include "runtime/vm/literals.h"

namespace bumpless::symbols {
namespace {

using Value = std::span<const std::uint8_t>;

std::int64_t integerOf(const Type& type, Value value) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, value.data(), type.size);
    const unsigned unused = 64 - 8 * type.size;
    const bool isSigned = type.scalar >= vm::Scalar::I8 && type.scalar <= vm::Scalar::I64;
    return isSigned ? static_cast<std::int64_t>(bits << unused) >> unused : static_cast<std::int64_t>(bits);
}

std::string format(const Core& core, const Type& type, Value value) {
    std::string parts;
    const auto add = [&](const std::string& part) { parts += (parts.empty() ? "" : ", ") + part; };
    switch (type.kind) {
    case Kind::Character:
    case Kind::String: return stringLiteral(value.first(type.size), vm::sizeOf(type.scalar));
    case Kind::Array: {
        const Type& element = core.types[type.element];
        for (std::uint32_t at = 0; at < type.size; at += element.size) add(format(core, element, value.subspan(at)));
        return "[" + parts + "]";
    }
    case Kind::Structure:
        for (const Variable& member : type.members) {
            if (!member.location.empty()) continue;  // it is stored elsewhere
            add(member.name + " := " + format(core, core.types[member.type], value.subspan(member.offset)));
        }
        return "(" + parts + ")";
    case Kind::Enumeration: {
        const auto named = std::ranges::find(type.enumerators, integerOf(type, value), &Enumerator::value);
        if (named != type.enumerators.end()) return named->name;
        break;
    }
    case Kind::Scalar: break;
    }
    vm::LiteralBuffer buffer;
    return std::string(vm::formatLiteral(value.data(), type.scalar, type.notation, buffer));
}

[[noreturn]] void refuse(const Place& place, const std::string& cause) {
    throw std::runtime_error(place.name + ": " + cause);
}

protocol::Bytes parseText(const Place& place, std::string_view literal) {
    const Type& type = *place.type;
    const std::uint32_t unit = vm::sizeOf(type.scalar);
    auto stored = parseString(literal, unit);
    if (!stored) refuse(place, std::string(literal) + " has a $ that starts no escape; write $$ for a dollar sign");
    const std::uint32_t room = type.kind == Kind::String ? type.size - unit : unit;
    if (stored->size() > room) refuse(place, "the text is too long for " + type.name);
    stored->resize(type.size);
    return *stored;
}

protocol::Bytes parseEnumerator(const Place& place, std::string_view literal) {
    const Type& type = *place.type;
    protocol::Bytes stored(type.size);
    const bool isNumber = vm::parseLiteral(literal, type.scalar, type.notation, stored.data());
    std::string names;
    for (const Enumerator& each : type.enumerators) {
        if (isNumber ? each.value == integerOf(type, stored) : equalsIgnoringCase(each.name, literal)) {
            std::memcpy(stored.data(), &each.value, type.size);
            return stored;
        }
        names += (names.empty() ? "" : ", ") + each.name;
    }
    refuse(place, "'" + std::string(literal) + "' is not one of " + names);
}

protocol::Bytes parseScalar(const Place& place, std::string_view literal) {
    const Type& type = *place.type;
    protocol::Bytes stored(type.size);
    if (!vm::parseLiteral(literal, type.scalar, type.notation, stored.data())) {
        refuse(place, "'" + std::string(literal) + "' is not a value of type " + type.name);
    }
    for (const auto& [low, high] : type.bounds) {
        if (const std::int64_t value = integerOf(type, stored); value < low || value > high) {
            refuse(place, std::string(literal) + " is outside " + std::to_string(low) + ".." + std::to_string(high));
        }
    }
    return stored;
}

/// Turns INT#5, Mode#Auto and Mode.Auto into 5 and Auto.
std::string_view withoutTypeName(const Type& type, std::string_view literal) {
    const std::size_t size = type.name.size();
    const bool named = type.notation == vm::Notation::Plain && literal.size() > size &&
                       equalsIgnoringCase(literal.substr(0, size), type.name) &&
                       (literal[size] == '#' || literal[size] == '.');
    return named ? literal.substr(size + 1) : literal;
}

}  // namespace

std::string formatValue(const Place& place, Value value) { return format(*place.core, *place.type, value); }

protocol::Assignment assign(const Place& place, std::string_view literal) {
    if (place.constant) refuse(place, "it is a constant");
    switch (place.type->kind) {
    case Kind::Scalar: return {place.range, parseScalar(place, withoutTypeName(*place.type, literal))};
    case Kind::Enumeration: return {place.range, parseEnumerator(place, withoutTypeName(*place.type, literal))};
    case Kind::Character:
    case Kind::String: return {place.range, parseText(place, literal)};
    default: refuse(place, "it is of type " + place.type->name + "; name one element or member");
    }
}

}  // namespace bumpless::symbols
