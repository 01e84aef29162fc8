#include "compiler/semantics/bodies/coercion.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "compiler/semantics/bodies/conversions.h"
#include "compiler/semantics/folding.h"

namespace bumpless::sem {
namespace {

bool isLiteral(const Expr* value) { return value->untyped && isConstant(value); }

bool isBoolLiteral(const Expr* value) {
    return isLiteral(value) && isInteger(value->type) && (value->integer == 0 || value->integer == 1);
}

/// A literal such as 'A', which may also stand for a CHAR.
bool isCharacterLiteral(const Expr* value, const Type* character) {
    return isConstant(value) && isString(value->type) && isCharacter(character) &&
           value->type->alignment == character->size && value->text.size() == character->size;
}

bool holdsAllOf(const Type* to, const Type* from) {
    if (isSigned(to) == isSigned(from)) return to->size >= from->size;
    return isSigned(to) && to->size > from->size;
}

/// CoDeSys code keeps addresses in DWORDs.
bool holdsPointer(const Type* number, const Type* pointer) {
    return pointer->kind == TypeKind::Pointer && isInteger(number) && number->size >= kPointerSize;
}

const Type* commonNumber(const Type* a, const Type* b) {
    if (isReal(a) || isReal(b))
        return elementary(a->kind == TypeKind::Lreal || b->kind == TypeKind::Lreal ? TypeKind::Lreal : TypeKind::Real);
    if (holdsAllOf(a, b)) return a;
    if (holdsAllOf(b, a)) return b;
    const Type* withoutSign = isSigned(a) ? b : a;
    return withoutSign->size == 8 ? withoutSign : integerType(withoutSign->size * 2, true);
}

const Type* commonOfTwo(const Type* a, const Type* b) {
    if (a->kind == TypeKind::Enum && b->kind == TypeKind::Enum) return sameType(a, b) ? a : nullptr;
    if (isNumber(underlying(a)) && isNumber(underlying(b))) return commonNumber(underlying(a), underlying(b));
    if (isString(a) && a->kind == b->kind) return a->length >= b->length ? a : b;
    if (isString(a) && isCharacter(b) && a->alignment == b->size) return a;
    if (isString(b) && isCharacter(a) && b->alignment == a->size) return b;
    if (isTemporal(a) && isTemporal(b) && shortForm(a) == shortForm(b)) return a->kind > b->kind ? a : b;
    if (a->kind == TypeKind::Pointer && b->kind == TypeKind::Pointer) return a;
    if (holdsPointer(a, b) || holdsPointer(b, a)) return isInteger(a) ? a : b;
    return sameType(a, b) ? a : nullptr;
}

/// Widens `type` as far as a literal beside it needs.
const Type* admit(const Type* type, const Expr* literal) {
    if (type == nullptr) return nullptr;
    if (type->kind == TypeKind::Bool) return isBoolLiteral(literal) ? type : nullptr;
    if (type->kind == TypeKind::Pointer) return isInteger(literal->type) && literal->integer == 0 ? type : nullptr;
    const Type* number = underlying(type);
    if (!isNumber(number)) return nullptr;
    if (isReal(number)) return number;
    if (isReal(literal->type)) return elementary(TypeKind::Lreal);
    if (fits(*literal, number)) return number;
    for (const TypeKind kind : {TypeKind::Int, TypeKind::Dint, TypeKind::Udint, TypeKind::Lint})
        if (fits(*literal, elementary(kind))) return commonNumber(number, elementary(kind));
    return literal->type;
}

std::string textOf(const Expr* constant) {
    return isSigned(constant->type) ? std::to_string(constant->integer)
                                    : std::to_string(static_cast<std::uint64_t>(constant->integer));
}

/// NOT 16#0F is a negative number until it meets a bit string.
bool isMaskFor(const Expr* constant, const Type* type) {
    return constant->untyped && isBitString(type) && constant->integer < 0 &&
           wrap(~constant->integer, type) == ~constant->integer;
}

void checkInteger(Builder& builder, const Expr* value, const Type* type, const Destination& destination) {
    const Type* from = underlying(nominalType(value));
    const Type* to = underlying(type);
    if (isConstant(value) && type->kind == TypeKind::Subrange) {
        const Dimension& range = type->dimensions.front();
        if (value->integer < range.low || value->integer > range.high)
            builder.error(
                Code::OutOfRange, value->span,
                msg("%1 is outside %2..%3, the range of %4", textOf(value), range.low, range.high, destination()));
    } else if (isConstant(value)) {
        if (!fits(*value, to) && !isMaskFor(value, to))
            builder.warning(Code::Narrowing, value->span,
                            msg("%1 is %2, which cannot hold %3", destination(), type, textOf(value)));
    } else if (!value->untyped && !holdsAllOf(to, from)) {
        builder.warning(Code::Narrowing, value->span,
                        msg("%1 is %2, which cannot hold every %3", destination(), type, from),
                        msg("Convert it with %1_TO_%2 if that is meant", from, to->name));
    }
}

const Expr* mismatch(Builder& builder, const Expr* value, const Type* type, const Destination& destination) {
    const Type* from = nominalType(value);
    if (from->kind == TypeKind::Void)
        return builder.error(Code::TypeMismatch, value->span, msg("this call gives no value"));
    const auto plain = [](const Type* t) { return t->kind <= TypeKind::Wstring; };
    Message help;
    if (plain(from) && plain(type) && canConvert(from, type))
        help = msg("Convert it with %1_TO_%2", elementary(from->kind)->name, elementary(type->kind)->name);
    const Message given = !isLiteral(value) ? asArgument(from)
                          : isReal(from)    ? msg("a real number")
                                            : msg("an integer");
    return builder.error(Code::TypeMismatch, value->span,
                         msg("%1 is %2, but this value is %3", destination(), type, given), help);
}

}  // namespace

const Type* nominalType(const Expr* value) {
    if (value->nominal != nullptr) return value->nominal;
    if (isLiteral(value) && isInteger(value->type) && fits(*value, elementary(TypeKind::Dint)))
        return elementary(TypeKind::Dint);
    return value->type;
}

const Type* integerType(std::uint32_t size, bool withSign) {
    const auto first = static_cast<int>(withSign ? TypeKind::Sint : TypeKind::Usint);
    return elementary(static_cast<TypeKind>(first + std::countr_zero(size)));
}

const Expr* coerce(Builder& builder, const Expr* value, const Type* type, const Destination& destination) {
    if (failed(value) || isError(type)) return builder.invalid(value->span);
    const Type* from = value->type;
    if (from->isOpen || type->isOpen)
        return builder.error(Code::TypeMismatch, value->span,
                             msg("an array of variable length cannot be copied whole"));
    if (sameType(from, type) && from->kind != TypeKind::Void) return value;
    if (holdsPointer(type, from) || (holdsPointer(from, type) && !isLiteral(value)))
        return builder.convert(value, type);
    const bool twoEnumerations = from->kind == TypeKind::Enum && type->kind == TypeKind::Enum;
    if (isInteger(underlying(from)) && isInteger(underlying(type)) && !twoEnumerations) {
        checkInteger(builder, value, type, destination);
        return builder.convert(value, type);
    }
    if (isNumber(underlying(from)) && isReal(type)) {
        const Expr* result = builder.convert(value, type);
        const bool loses = isConstant(value) ? std::isinf(result->real) : !value->untyped;
        if (from->kind == TypeKind::Lreal && loses)
            builder.warning(Code::Narrowing, value->span,
                            msg("%1 is REAL, which cannot hold every LREAL", destination()),
                            msg("Convert it with LREAL_TO_REAL if that is meant"));
        return result;
    }
    if (isTemporal(from) && isTemporal(type) && shortForm(from) == shortForm(type)) {
        if (from->kind > type->kind && !isConstant(value))
            builder.warning(Code::Narrowing, value->span,
                            msg("%1 is %2, which is coarser than %3", destination(), type, from));
        return unify(builder, value, type);
    }
    const Expr* const pair[] = {builder.node(ExprKind::Variable, type, value->span), value};
    const Type* common = commonType(pair);
    if (common != nullptr && common->kind == type->kind && !isNumber(type)) return unify(builder, value, type);
    return mismatch(builder, value, type, destination);
}

const Type* commonType(std::span<const Expr* const> values) {
    const auto character = std::ranges::find_if(values, isCharacter, &Expr::type);
    const Type* common = nullptr;
    for (const Expr* value : values) {
        if (isLiteral(value) || (character != values.end() && isCharacterLiteral(value, (*character)->type))) continue;
        common = common == nullptr ? nominalType(value) : commonOfTwo(common, nominalType(value));
        if (common == nullptr || common->kind == TypeKind::Void) return nullptr;
    }
    if (common == nullptr) common = nominalType(values.front());
    // SEL(on, 1.0, 2.0) follows a REAL beside it, as a literal would.
    const auto declared = [&](TypeKind kind) {
        return std::ranges::any_of(values,
                                   [&](const Expr* value) { return !value->untyped && value->type->kind == kind; });
    };
    if (isReal(common) && declared(TypeKind::Real) && !declared(TypeKind::Lreal)) common = elementary(TypeKind::Real);
    for (const Expr* value : values)
        if (isLiteral(value)) common = admit(common, value);
    return common;
}

const Expr* unify(Builder& builder, const Expr* value, const Type* common) {
    if (isCharacterLiteral(value, common)) {
        const auto low = static_cast<unsigned char>(value->text.front());
        const auto high = static_cast<unsigned char>(common->size == 2 ? value->text.back() : 0);
        return builder.integer(common, low + high * 256, value->span);
    }
    if (isString(value->type) || isAggregate(value->type)) return value;
    return convertExplicitly(builder, value, common);
}

}  // namespace bumpless::sem
