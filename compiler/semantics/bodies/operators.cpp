#include "compiler/semantics/bodies/operators.h"

#include <algorithm>
#include <string_view>

#include "compiler/semantics/bodies/coercion.h"
#include "compiler/semantics/bodies/conversions.h"
#include "compiler/semantics/folding.h"

namespace bumpless::sem {
namespace {

std::string spelling(Operator op) {
    constexpr std::string_view kSpellings[] = {"-",   "NOT",      "+",       "-", "*",  "/", "MOD", "**", "AND", "OR",
                                               "XOR", "AND_THEN", "OR_ELSE", "=", "<>", "<", "<=",  ">",  ">="};
    return "'" + std::string(kSpellings[static_cast<std::size_t>(op)]) + "'";
}

/// Whether a number leaves open which real type a result has.
bool flexible(const Expr* operand) { return operand->untyped || !isReal(operand->type); }

/// One use of a binary operator. Each rule gives null if the operands do not suit it.
struct Binary {
    Builder& builder;
    Operator op;
    const Expr* left;
    const Expr* right;
    Span span;

    const Type* common() const {
        const Expr* const both[] = {left, right};
        return commonType(both);
    }

    bool untyped() const { return left->untyped && right->untyped; }

    Expr* in(const Type* operands, const Type* result) const {
        return builder.operation(op, result, {unify(builder, left, operands), unify(builder, right, operands)}, span);
    }

    /// Literals combine on 64 bits, so that 100000 * 100000 is what it looks like.
    const Type* workingType(const Type* nominal) const {
        if (isInteger(nominal) && untyped() && isConstant(left) && isConstant(right))
            return integerType(8, isSigned(left->type) && isSigned(right->type));
        return promoted(nominal);
    }

    Expr* widened(const Type* nominal, const Type* working) const {
        Expr* result = in(working, working);
        result->untyped = untyped();
        if (!result->untyped && working != nominal) result->nominal = nominal;
        return result;
    }

    const Expr* comparison() const {
        const Type* type = common();
        if (type == nullptr || isAggregate(type)) return nullptr;
        return in(type->kind == TypeKind::Enum ? type : workingType(underlying(type)), elementary(TypeKind::Bool));
    }

    const Expr* logic() const {
        const Type* type = common();
        if (type != nullptr && type->kind == TypeKind::Bool) return in(type, type);
        if (type == nullptr || !isInteger(underlying(type)) || op == Operator::AndThen || op == Operator::OrElse)
            return nullptr;
        type = underlying(type);
        // A mask such as NOT 16#8000 is negative, and must not widen the bit string that it is applied to.
        for (const auto& [mask, value] : {std::pair(left, right), std::pair(right, left)}) {
            const Type* own = nominalType(value);
            if (mask->untyped && isConstant(mask) && mask->integer < 0 && !value->untyped && isBitString(own))
                return in(own, own);
        }
        const bool alreadyWide = left->nominal != nullptr || right->nominal != nullptr;
        return widened(type, untyped() || alreadyWide ? workingType(type) : type);
    }

    const Expr* arithmetic() const {
        if (!isNumber(underlying(left->type)) || !isNumber(underlying(right->type))) return nullptr;
        const Type* type = common();
        if (type == nullptr || (op == Operator::Modulo && isReal(type))) return nullptr;
        if (op == Operator::Power) {
            type = realTypeFor(left, right);
            Expr* power = in(type, type);
            power->untyped = flexible(left) && flexible(right);
            return power;
        }
        type = underlying(type);
        Expr* result = widened(type, workingType(type));
        // `count * 0.1` is computed as an LREAL, but suits a REAL as well as the literal does.
        result->untyped |= isReal(type) && flexible(left) && flexible(right);
        return result;
    }

    const Expr* scaledDuration() const {
        const bool swapped = op == Operator::Multiply && !isDuration(left->type);
        const Expr* duration = swapped ? right : left;
        const Expr* factor = swapped ? left : right;
        if (!isDuration(duration->type) || !isNumber(underlying(factor->type))) return nullptr;
        const Type* working = elementary(isReal(factor->type) ? TypeKind::Lreal : TypeKind::Lint);
        const Expr* result = builder.operation(
            op, working, {builder.convert(duration, working), builder.convert(factor, working)}, span);
        return builder.convert(result, duration->type);
    }

    const Type* temporalResult() const {
        const Type* a = left->type;
        const Type* b = right->type;
        if (isDuration(a) && isDuration(b)) return common();
        if (isDuration(b)) return a;
        if (op == Operator::Add) return isDuration(a) ? b : nullptr;
        if (shortForm(a) != shortForm(b)) return nullptr;
        return elementary(std::min(tickOf(a), tickOf(b)) == 1 ? TypeKind::Ltime : TypeKind::Time);
    }

    const Expr* temporal() const {
        if (op == Operator::Multiply || op == Operator::Divide) return scaledDuration();
        if ((op != Operator::Add && op != Operator::Subtract) || !isTemporal(left->type) || !isTemporal(right->type))
            return nullptr;
        const Type* result = temporalResult();
        if (result == nullptr) return nullptr;
        const std::int64_t tick = std::min(tickOf(left->type), tickOf(right->type));
        const Expr* count = builder.operation(op, elementary(TypeKind::Lint),
                                              {ticks(builder, left, tick), ticks(builder, right, tick)}, span);
        return fromTicks(builder, count, tick, result);
    }

    const Expr* pointerOffset() const {
        const Type* offset = elementary(TypeKind::Udint);
        if (op == Operator::Subtract && left->type->kind == right->type->kind) return in(offset, offset);
        const bool swapped = op == Operator::Add && right->type->kind == TypeKind::Pointer;
        if ((op != Operator::Add && op != Operator::Subtract) || !isInteger((swapped ? left : right)->type))
            return nullptr;
        return builder.convert(in(offset, offset), (swapped ? right : left)->type);
    }

    const Expr* result() const {
        if (op >= Operator::Equal) return comparison();
        if (op >= Operator::And) return logic();
        if (left->type->kind == TypeKind::Pointer || right->type->kind == TypeKind::Pointer) return pointerOffset();
        return isTemporal(left->type) || isTemporal(right->type) ? temporal() : arithmetic();
    }
};

}  // namespace

const Type* promoted(const Type* type) { return isInteger(type) && type->size < 4 ? elementary(TypeKind::Dint) : type; }

const Type* realTypeFor(const Expr* a, const Expr* b) {
    const auto is = [](const Expr* value, TypeKind kind) { return !value->untyped && value->type->kind == kind; };
    const bool single =
        (is(a, TypeKind::Real) || is(b, TypeKind::Real)) && !is(a, TypeKind::Lreal) && !is(b, TypeKind::Lreal);
    return elementary(single ? TypeKind::Real : TypeKind::Lreal);
}

const Expr* applyUnary(Builder& builder, Operator op, const Expr* operand, Span span) {
    if (failed(operand)) return operand;
    const bool literal = operand->untyped && isConstant(operand);
    const Type* nominal = underlying(literal ? operand->type : nominalType(operand));
    const bool suits = op == Operator::Not ? nominal->kind == TypeKind::Bool || isInteger(nominal)
                                           : isNumber(nominal) || isDuration(nominal);
    if (!suits)
        return builder.error(Code::BadOperand, span, msg("%1 cannot be applied to %2", spelling(op), operand->type));

    const Type* working = op == Operator::Not ? nominal : promoted(nominal);
    if (isDuration(nominal) || (literal && op == Operator::Negate && isInteger(nominal)))
        working = elementary(TypeKind::Lint);
    Expr* result = builder.operation(op, working, {builder.convert(operand, working)}, span);
    if (isDuration(nominal)) return builder.convert(result, nominal);
    result->untyped = operand->untyped;
    if (!result->untyped && working != nominal && isSigned(nominal)) result->nominal = nominal;
    return result;
}

const Expr* applyBinary(Builder& builder, Operator op, const Expr* left, const Expr* right, Span span) {
    if (failed(left) || failed(right)) return builder.invalid(span);
    const Expr* result = Binary{builder, op, left, right, span}.result();
    if (result == nullptr)
        return builder.error(
            Code::BadOperand, span,
            msg("%1 cannot be applied to %2 and %3", spelling(op), nominalType(left), nominalType(right)));
    if (op == Operator::Divide && !isReal(result->type) && isConstant(right) && isInteger(right->type) &&
        right->integer == 0)
        return builder.error(Code::DivisionByZero, right->span, msg("this divides by zero"));
    return result;
}

}  // namespace bumpless::sem
