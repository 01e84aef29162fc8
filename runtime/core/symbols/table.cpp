#include "runtime/core/symbols/table.h"

#include <algorithm>
#include <cctype>
#include <cstring>

#include "runtime/core/bytecode/literals.h"
#include "runtime/core/protocol/fields.h"
#include "runtime/core/symbols/strings.h"

// Clang cannot emplace() a record that is nested in the optional's owner without being given one.
template <>
bool bumpless::protocol::FieldReader::assign(std::optional<symbols::OperatorMark::Limit>& value) const {
    return assign(value.emplace(symbols::OperatorMark::Limit{}));
}

namespace bumpless::symbols {

// The tags are the stored format, which the image's version covers.

template <class Visit>
void describe(Visit& visit, Bounds& bounds) {
    visit(1, bounds.low);
    visit(2, bounds.high);
}

template <class Visit>
void describe(Visit& visit, Enumerator& enumerator) {
    visit(1, enumerator.name);
    visit(2, enumerator.value);
}

template <class Visit>
void describe(Visit& visit, OperatorMark::Limit& limit) {
    visit(1, limit.value);
    visit(2, limit.variable);
}

template <class Visit>
void describe(Visit& visit, OperatorMark& mark) {
    visit(1, mark.locked);
    visit(2, mark.low);
    visit(3, mark.high);
    visit(4, mark.ifSet);
}

template <class Visit>
void describe(Visit& visit, Variable& variable) {
    visit(1, variable.name);
    visit(2, variable.type);
    visit(3, variable.offset);
    visit(4, variable.bit);
    visit(5, variable.location);
    visit(6, variable.constant);
    visit(7, variable.readCopy);
    visit(8, variable.retain);
    visit(9, variable.transient);
    visit(10, variable.operatorMark);
    visit(11, variable.persistent);
}

template <class Visit>
void describe(Visit& visit, InOut& inOut) {
    visit(1, inOut.name);
    visit(2, inOut.offset);
    visit(3, inOut.typeName);
}

template <class Visit>
void describe(Visit& visit, Type& type) {
    visit(1, type.name);
    visit(2, type.kind);
    visit(3, type.size);
    visit(4, type.scalar);
    visit(5, type.notation);
    visit(6, type.element);
    visit(7, type.bounds);
    visit(8, type.enumerators);
    visit(9, type.members);
    visit(10, type.hidden);
    visit(11, type.pointeeSize);
    visit(12, type.fromLibrary);
    visit(13, type.inOuts);
}

template <class Visit>
void describe(Visit& visit, Core& core) {
    visit(1, core.name);
    visit(2, core.types);
    visit(3, core.variables);
    visit(4, core.hidden);
}

template <class Visit>
void describe(Visit& visit, Rename& rename) {
    visit(1, rename.from);
    visit(2, rename.to);
}

template <class Visit>
void describe(Visit& visit, Symbols& symbols) {
    visit(1, symbols.cores);
    visit(2, symbols.complete);
    visit(3, symbols.renames);
}

namespace {

bool isSound(const Variable& variable, std::span<const Type> types) {
    return variable.type < types.size() && (!variable.bit || (*variable.bit < 8 && types[variable.type].size == 1));
}

bool isSoundArray(const Type& type, std::span<const Type> earlier) {
    if (type.element >= earlier.size() || type.bounds.empty()) return false;
    std::uint64_t size = earlier[type.element].size;
    for (const Bounds& bounds : type.bounds) {
        std::int64_t span = 0;
        if (__builtin_sub_overflow(bounds.high, bounds.low, &span) || span < 0 || span >= UINT32_MAX) return false;
        size *= span + 1;
        if (size > type.size) return false;
    }
    return size == type.size;
}

bool isSound(const Type& type, std::span<const Type> earlier) {
    if (type.scalar > bytecode::Scalar::F64 || type.notation > bytecode::Notation::LongDateTime) return false;
    const std::uint32_t unit = bytecode::sizeOf(type.scalar);
    const auto fits = [&](const Variable& member) {
        return isSound(member, earlier) &&
               (!member.location.empty() || std::uint64_t{member.offset} + earlier[member.type].size <= type.size);
    };
    if (type.size == 0 || !std::ranges::all_of(type.members, fits) || !std::ranges::all_of(type.hidden, fits))
        return false;
    for (const InOut& inOut : type.inOuts)
        if (inOut.offset + std::uint64_t{sizeof(std::uint32_t)} > type.size) return false;
    switch (type.kind) {
    case Kind::Scalar:
    case Kind::Enumeration: return type.size == unit;
    case Kind::Character: return unit <= 2 && type.size == unit;
    case Kind::String: return unit <= 2 && type.size >= unit && type.size % unit == 0;
    case Kind::Array: return isSoundArray(type, earlier);
    case Kind::Structure: return true;
    }
    return false;
}

std::vector<const Variable*> allOf(const std::vector<Variable>& shown, const std::vector<Variable>& hidden) {
    std::vector<const Variable*> all;
    for (const auto* list : {&shown, &hidden}) {
        for (const Variable& variable : *list) all.push_back(&variable);
    }
    return all;
}

bool isSoundCore(const Core& core) {
    for (std::size_t i = 0; i < core.types.size(); ++i) {
        if (!isSound(core.types[i], std::span(core.types).first(i))) return false;
    }
    const auto fits = [&](const Variable& each) { return isSound(each, core.types); };
    return std::ranges::all_of(core.variables, fits) && std::ranges::all_of(core.hidden, fits);
}

}  // namespace

std::vector<std::uint8_t> encode(const Symbols& symbols) { return protocol::FieldWriter::write(symbols); }

std::optional<Symbols> read(std::span<const std::uint8_t> bytes) {
    Symbols symbols;
    if (!protocol::FieldReader::read(bytes, symbols, bytes.size()) ||
        !std::ranges::all_of(symbols.cores, isSoundCore)) {
        return std::nullopt;
    }
    return symbols;
}

std::vector<const Variable*> partsOf(const Type& type) { return allOf(type.members, type.hidden); }

std::vector<const Variable*> partsOf(const Core& core) { return allOf(core.variables, core.hidden); }

std::string indexText(const Type& array, std::uint32_t position) {
    std::string text = "]";
    for (auto bounds = array.bounds.rbegin(); bounds != array.bounds.rend(); ++bounds) {
        const std::int64_t count = bounds->high - bounds->low + 1;
        text = (bounds + 1 == array.bounds.rend() ? "[" : ",") + std::to_string(bounds->low + position % count) + text;
        position /= count;
    }
    return text;
}

std::string capitals(std::string text) {
    std::ranges::transform(text, text.begin(), [](unsigned char c) { return static_cast<char>(std::toupper(c)); });
    return text;
}

std::int64_t integerOf(const Type& type, std::span<const std::uint8_t> value) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, value.data(), type.size);
    const unsigned unused = 64 - 8 * type.size;
    const bool isSigned = type.scalar >= bytecode::Scalar::I8 && type.scalar <= bytecode::Scalar::I64;
    return isSigned ? static_cast<std::int64_t>(bits << unused) >> unused : static_cast<std::int64_t>(bits);
}

std::string format(const Core& core, const Type& type, std::span<const std::uint8_t> value) {
    std::string parts;
    const auto add = [&](const std::string& part) { parts += (parts.empty() ? "" : ", ") + part; };
    switch (type.kind) {
    case Kind::Character:
    case Kind::String: return stringLiteral(value.first(type.size), bytecode::sizeOf(type.scalar));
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
    bytecode::LiteralBuffer buffer;
    return std::string(bytecode::formatLiteral(value.data(), type.scalar, type.notation, buffer));
}

}  // namespace bumpless::symbols
