#include "compiler/symbols/symbols.h"

#include <algorithm>
#include <stdexcept>

#include "runtime/protocol/fields.h"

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
    visit(11, type.targetSize);
}

template <class Visit>
void describe(Visit& visit, Core& core) {
    visit(1, core.name);
    visit(2, core.types);
    visit(3, core.variables);
    visit(4, core.hidden);
}

template <class Visit>
void describe(Visit& visit, Symbols& symbols) {
    visit(1, symbols.cores);
    visit(2, symbols.complete);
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
    if (type.scalar > vm::Scalar::F64 || type.notation > vm::Notation::LongDateTime) return false;
    const std::uint32_t unit = vm::sizeOf(type.scalar);
    const auto fits = [&](const Variable& member) {
        return isSound(member, earlier) &&
               (!member.location.empty() || std::uint64_t{member.offset} + earlier[member.type].size <= type.size);
    };
    if (type.size == 0 || !std::ranges::all_of(type.members, fits) || !std::ranges::all_of(type.hidden, fits))
        return false;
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

bool isSoundCore(const Core& core) {
    for (std::size_t i = 0; i < core.types.size(); ++i) {
        if (!isSound(core.types[i], std::span(core.types).first(i))) return false;
    }
    const auto fits = [&](const Variable& each) { return isSound(each, core.types); };
    return std::ranges::all_of(core.variables, fits) && std::ranges::all_of(core.hidden, fits);
}

}  // namespace

std::vector<std::uint8_t> encode(const Symbols& symbols) { return protocol::FieldWriter::write(symbols); }

Symbols decode(std::span<const std::uint8_t> bytes) {
    Symbols symbols;
    if (!protocol::FieldReader::read(bytes, symbols, bytes.size()) ||
        !std::ranges::all_of(symbols.cores, isSoundCore)) {
        throw std::runtime_error("the application's symbols are damaged");
    }
    return symbols;
}

}  // namespace bumpless::symbols
