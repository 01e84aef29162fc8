#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/syntax/source.h"
#include "runtime/core/message.h"

namespace bumpless::sem {

struct Pou;
struct Variable;

// clang-format off
enum class TypeKind : std::uint8_t {
    Error,  // stands in after a diagnostic, and fits everywhere so that errors do not cascade
    Void,
    Bool,   // one byte, 0 or 1
    Sint, Int, Dint, Lint, Usint, Uint, Udint, Ulint, Byte, Word, Dword, Lword, Real, Lreal,
    Time,        // int64, milliseconds
    Date, Dt,    // uint32, seconds since 1970
    Tod,         // uint32, milliseconds since midnight
    Ltime, Ldate, Ldt, Ltod,  // int64, nanoseconds
    Char, Wchar,
    String, Wstring,  // `length` units of one or two bytes, and a zero
    Enum, Subrange,   // stored as `element`, an integer type
    Array,
    Struct,   // also a union, whose members all have offset 0
    Block,    // an instance of a function block or program
    Pointer,  // uint32 offset in the core's memory; 0 is null
};
// clang-format on

struct Dimension {
    std::int64_t low = 0;
    std::int64_t high = 0;
    std::int64_t count() const { return high - low + 1; }
    bool operator==(const Dimension&) const = default;
};

struct Enumerator {
    std::string name;
    std::int64_t value = 0;
    Span span;
};

struct Type {
    TypeKind kind = TypeKind::Error;
    std::string name;  // as users write it: "INT", "Recipe", "ARRAY[1..3] OF INT"
    std::uint32_t size = 0;
    std::uint32_t alignment = 1;
    const Type* element = nullptr;         // Array, Pointer, Enum, Subrange
    std::uint32_t length = 0;              // String, Wstring
    std::vector<Dimension> dimensions;     // Array, row-major; a Subrange has one
    std::vector<Enumerator> enumerators;   // Enum
    std::vector<const Variable*> members;  // Struct, Block: what an instance stores, each at its `offset`
    std::vector<const Variable*> byName;   // the members or the POU's variables, sorted, if there are many
    int depth = 0;                         // of the arrays, structures and blocks within
    const Pou* pou = nullptr;              // Block
    bool isReference = false;              // a Pointer that stands for what it points at
    bool isOpen = false;                   // an Array whose bounds come with each call
};

/// The type of a kind from Error to Wstring; strings have the default length.
const Type* elementary(TypeKind kind);
/// By name, in any letter case, including long forms such as TIME_OF_DAY. Null if there is none.
const Type* findElementary(std::string_view name);
/// BOOL to WSTRING.
std::span<const Type> elementaryTypes();
/// The integer type behind an enumeration or subrange; otherwise the type itself.
const Type* underlying(const Type* type);
/// Whether two types have the same structure and meaning.
bool sameType(const Type* a, const Type* b);
/// Whether a variable of type `given` can be reached through an address of type `wanted`.
bool canStandFor(const Type* given, const Type* wanted);

constexpr bool isBetween(TypeKind kind, TypeKind first, TypeKind last) { return kind >= first && kind <= last; }
/// Bit strings count as integers.
inline bool isInteger(const Type* t) { return isBetween(t->kind, TypeKind::Sint, TypeKind::Lword); }
inline bool isBitString(const Type* t) { return isBetween(t->kind, TypeKind::Byte, TypeKind::Lword); }
inline bool isReal(const Type* t) { return isBetween(t->kind, TypeKind::Real, TypeKind::Lreal); }
inline bool isNumber(const Type* t) { return isInteger(t) || isReal(t); }
inline bool isTemporal(const Type* t) { return isBetween(t->kind, TypeKind::Time, TypeKind::Ltod); }
inline bool isDuration(const Type* t) { return t->kind == TypeKind::Time || t->kind == TypeKind::Ltime; }
inline bool isCharacter(const Type* t) { return isBetween(t->kind, TypeKind::Char, TypeKind::Wchar); }
inline bool isString(const Type* t) { return isBetween(t->kind, TypeKind::String, TypeKind::Wstring); }
inline bool isAggregate(const Type* t) { return isBetween(t->kind, TypeKind::Array, TypeKind::Block); }
inline bool isError(const Type* t) { return t->kind == TypeKind::Error; }
/// Whether a scalar is stored as a two's-complement integer.
bool isSigned(const Type* type);

/// Lets msg() take a type. The name of what a call without a value gives is the only one that is ours to translate.
inline Message asArgument(const Type* type) {
    return type->kind == TypeKind::Void ? msg("no value") : Message::verbatim(type->name);
}

}  // namespace bumpless::sem
