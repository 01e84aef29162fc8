#include "compiler/semantics/types.h"

#include <algorithm>

#include "compiler/semantics/names.h"

namespace bumpless::sem {
namespace {

constexpr std::uint32_t kDefaultStringLength = 80;

/// In the order of TypeKind.
const std::vector<Type>& table() {
    static const std::vector<Type> types = [] {
        const std::pair<const char*, std::uint32_t> rows[] = {
            {"?", 0},    {"no value", 0}, {"BOOL", 1},  {"SINT", 1},   {"INT", 2},    {"DINT", 4},
            {"LINT", 8}, {"USINT", 1},    {"UINT", 2},  {"UDINT", 4},  {"ULINT", 8},  {"BYTE", 1},
            {"WORD", 2}, {"DWORD", 4},    {"LWORD", 8}, {"REAL", 4},   {"LREAL", 8},  {"TIME", 8},
            {"DATE", 4}, {"DT", 4},       {"TOD", 4},   {"LTIME", 8},  {"LDATE", 8},  {"LDT", 8},
            {"LTOD", 8}, {"CHAR", 1},     {"WCHAR", 2}, {"STRING", 1}, {"WSTRING", 2}};
        std::vector<Type> result;
        for (const auto& [name, size] : rows) {
            Type& type = result.emplace_back();
            type.kind = static_cast<TypeKind>(result.size() - 1);
            type.name = name;
            type.length = isString(&type) ? kDefaultStringLength : 0;
            type.size = size * (type.length + 1);
            type.alignment = std::max(size, 1U);
        }
        return result;
    }();
    return types;
}

}  // namespace

const Type* elementary(TypeKind kind) { return &table()[static_cast<std::size_t>(kind)]; }

std::span<const Type> elementaryTypes() { return std::span(table()).subspan(static_cast<std::size_t>(TypeKind::Bool)); }

const Type* findElementary(std::string_view name) {
    static const auto byName = [] {
        NameMap<const Type*> result = {{"TIME_OF_DAY", elementary(TypeKind::Tod)},
                                       {"DATE_AND_TIME", elementary(TypeKind::Dt)},
                                       {"LTIME_OF_DAY", elementary(TypeKind::Ltod)},
                                       {"LDATE_AND_TIME", elementary(TypeKind::Ldt)}};
        for (const Type& type : elementaryTypes()) result.emplace(type.name, &type);
        return result;
    }();
    const auto found = byName.find(name);
    return found == byName.end() ? nullptr : found->second;
}

const Type* underlying(const Type* type) {
    return type->kind == TypeKind::Enum || type->kind == TypeKind::Subrange ? type->element : type;
}

bool sameType(const Type* a, const Type* b) {
    if (a == b || isError(a) || isError(b)) return true;
    if (a->kind != b->kind) return false;
    switch (a->kind) {
    case TypeKind::Struct:
    case TypeKind::Block: return false;
    case TypeKind::Enum: return a->name == b->name && sameType(a->element, b->element);
    case TypeKind::Array:
    case TypeKind::Subrange:
    case TypeKind::Pointer:
        return a->isOpen == b->isOpen && a->isReference == b->isReference && a->dimensions == b->dimensions &&
               sameType(a->element, b->element);
    default: return a->length == b->length;
    }
}

bool canStandFor(const Type* given, const Type* wanted) {
    if (wanted->isOpen && given->kind == TypeKind::Array)
        return given->dimensions.size() == wanted->dimensions.size() && sameType(given->element, wanted->element);
    return sameType(given, wanted) ||
           (isString(given) && given->kind == wanted->kind && given->length >= wanted->length);
}

bool isSigned(const Type* type) {
    const TypeKind kind = underlying(type)->kind;
    return isBetween(kind, TypeKind::Sint, TypeKind::Lint) || kind == TypeKind::Time ||
           isBetween(kind, TypeKind::Ltime, TypeKind::Ltod);
}

}  // namespace bumpless::sem
