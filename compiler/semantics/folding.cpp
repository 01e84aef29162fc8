#include "compiler/semantics/folding.h"

#include <algorithm>
#include <cmath>
#include <compare>

namespace bumpless::sem {
namespace {

std::uint64_t bitsOf(const Expr& constant) { return static_cast<std::uint64_t>(constant.integer); }

bool setInteger(Expr& expr, std::uint64_t bits) {
    expr.integer = wrap(static_cast<std::int64_t>(bits), expr.type);
    return true;
}

bool setReal(Expr& expr, double value) {
    expr.real = expr.type->kind == TypeKind::Real ? static_cast<float>(value) : value;
    return true;
}

double realOf(const Expr& constant) {
    if (isReal(constant.type)) return constant.real;
    return isSigned(constant.type) ? static_cast<double>(constant.integer) : static_cast<double>(bitsOf(constant));
}

std::uint64_t saturate(double whole, const Type* type) {
    const int bits = static_cast<int>(type->size) * 8 - (isSigned(type) ? 1 : 0);
    const std::uint64_t highest = ~std::uint64_t{0} >> (64 - bits);
    const double limit = std::ldexp(1.0, bits);
    if (std::isnan(whole)) return 0;
    if (whole >= limit) return highest;
    if (whole >= 0) return static_cast<std::uint64_t>(whole);
    if (!isSigned(type)) return 0;
    return whole <= -limit ? ~highest : static_cast<std::uint64_t>(static_cast<std::int64_t>(whole));
}

std::partial_ordering compare(const Expr& a, const Expr& b) {
    if (isReal(a.type)) return a.real <=> b.real;
    return isSigned(a.type) ? a.integer <=> b.integer : bitsOf(a) <=> bitsOf(b);
}

bool foldConversion(Expr& expr, const Expr& from) {
    if (isReal(expr.type)) return setReal(expr, realOf(from));
    if (expr.type->kind == TypeKind::Bool) return setInteger(expr, realOf(from) != 0);
    return setInteger(expr, isReal(from.type) ? saturate(std::nearbyint(from.real), expr.type) : bitsOf(from));
}

bool foldDivision(Expr& expr, const Expr& a, const Expr& b) {
    const bool quotient = expr.op == Operator::Divide;
    if (b.integer == 0) return !quotient && setInteger(expr, 0);
    if (!isSigned(expr.type)) return setInteger(expr, quotient ? bitsOf(a) / bitsOf(b) : bitsOf(a) % bitsOf(b));
    if (b.integer == -1) return setInteger(expr, quotient ? 0 - bitsOf(a) : 0);
    return setInteger(expr, static_cast<std::uint64_t>(quotient ? a.integer / b.integer : a.integer % b.integer));
}

bool foldOperator(Expr& expr, const Expr& a, const Expr& b) {
    const bool real = isReal(a.type);
    switch (expr.op) {
        // clang-format off
    case Operator::Negate: return real ? setReal(expr, -a.real) : setInteger(expr, 0 - bitsOf(a));
    case Operator::Not: return setInteger(expr, ~bitsOf(a));
    case Operator::Add: return real ? setReal(expr, a.real + b.real) : setInteger(expr, bitsOf(a) + bitsOf(b));
    case Operator::Subtract: return real ? setReal(expr, a.real - b.real) : setInteger(expr, bitsOf(a) - bitsOf(b));
    case Operator::Multiply: return real ? setReal(expr, a.real * b.real) : setInteger(expr, bitsOf(a) * bitsOf(b));
    case Operator::Divide: return real ? setReal(expr, a.real / b.real) : foldDivision(expr, a, b);
    case Operator::Modulo: return foldDivision(expr, a, b);
    case Operator::Power: return setReal(expr, std::pow(a.real, b.real));
    case Operator::And: case Operator::AndThen: return setInteger(expr, bitsOf(a) & bitsOf(b));
    case Operator::Or: case Operator::OrElse: return setInteger(expr, bitsOf(a) | bitsOf(b));
    case Operator::Xor: return setInteger(expr, bitsOf(a) ^ bitsOf(b));
    case Operator::Equal: return setInteger(expr, std::is_eq(compare(a, b)));
    case Operator::NotEqual: return setInteger(expr, std::is_neq(compare(a, b)));
    case Operator::Less: return setInteger(expr, std::is_lt(compare(a, b)));
    case Operator::LessEqual: return setInteger(expr, std::is_lteq(compare(a, b)));
    case Operator::Greater: return setInteger(expr, std::is_gt(compare(a, b)));
    case Operator::GreaterEqual: return setInteger(expr, std::is_gteq(compare(a, b)));
        // clang-format on
    }
    return false;
}

bool foldBuiltin(Expr& expr, const Expr& a, const Expr& b) {
    const std::uint64_t width = std::uint64_t{expr.type->size} * 8;
    switch (expr.builtin) {
    case Builtin::Abs:
        if (isReal(a.type)) return setReal(expr, std::abs(a.real));
        return setInteger(expr, isSigned(a.type) && a.integer < 0 ? 0 - bitsOf(a) : bitsOf(a));
    case Builtin::Sqrt: return setReal(expr, std::sqrt(a.real));
    case Builtin::Trunc: return setInteger(expr, saturate(std::trunc(a.real), expr.type));
    case Builtin::Shl: return bitsOf(b) < width && setInteger(expr, bitsOf(a) << bitsOf(b));
    case Builtin::Shr: return bitsOf(b) < width && a.integer >= 0 && setInteger(expr, bitsOf(a) >> bitsOf(b));
    case Builtin::Min:
    case Builtin::Max: {
        const Expr& chosen = std::is_lt(compare(a, b)) == (expr.builtin == Builtin::Min) ? a : b;
        return isReal(a.type) ? setReal(expr, chosen.real) : setInteger(expr, bitsOf(chosen));
    }
    default: return false;
    }
}

}  // namespace

std::int64_t wrap(std::int64_t value, const Type* type) {
    if (type->kind == TypeKind::Bool) return value & 1;
    if (type->size == 0 || type->size >= 8) return value;
    const std::uint32_t spare = 64 - type->size * 8;
    const std::uint64_t high = static_cast<std::uint64_t>(value) << spare;
    return isSigned(type) ? static_cast<std::int64_t>(high) >> spare : static_cast<std::int64_t>(high >> spare);
}

bool fits(const Expr& constant, const Type* type) {
    if (constant.integer < 0 && isSigned(constant.type) != isSigned(type)) return false;
    return wrap(constant.integer, type) == constant.integer;
}

void fold(Expr& expr) {
    const auto scalarConstant = [](const Expr* operand) { return isConstant(operand) && !isString(operand->type); };
    if (expr.operands.empty() || isString(expr.type) || !std::ranges::all_of(expr.operands, scalarConstant)) return;
    const Expr& first = *expr.operands.front();
    const Expr& last = *expr.operands.back();
    const bool folded = expr.kind == ExprKind::Convert   ? foldConversion(expr, first)
                        : expr.kind == ExprKind::Builtin ? foldBuiltin(expr, first, last)
                                                         : foldOperator(expr, first, last);
    if (folded) {
        expr.kind = ExprKind::Constant;
        expr.operands = {};
    }
}

}  // namespace bumpless::sem
