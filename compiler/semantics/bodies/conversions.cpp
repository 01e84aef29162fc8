#include "compiler/semantics/bodies/conversions.h"

#include "runtime/core/nanos.h"

namespace bumpless::sem {
namespace {

constexpr std::int64_t kSecond = 1000 * kMillisecond;
constexpr std::int64_t kDay = 86'400 * kSecond;

const Expr* apply(Builder& builder, Operator op, const Expr* count, std::int64_t by) {
    return builder.operation(op, count->type, {count, builder.integer(count->type, by, count->span)}, count->span);
}

const Expr* rescale(Builder& builder, const Expr* count, std::int64_t from, std::int64_t to) {
    if (from == to) return count;
    return from > to ? apply(builder, Operator::Multiply, count, from / to)
                     : apply(builder, Operator::Divide, count, to / from);
}

}  // namespace

const Type* shortForm(const Type* type) {
    constexpr int kDistance = static_cast<int>(TypeKind::Ltime) - static_cast<int>(TypeKind::Time);
    if (!isBetween(type->kind, TypeKind::Ltime, TypeKind::Ltod)) return type;
    return elementary(static_cast<TypeKind>(static_cast<int>(type->kind) - kDistance));
}

std::int64_t tickOf(const Type* temporal) {
    if (temporal->kind == TypeKind::Time || temporal->kind == TypeKind::Tod) return kMillisecond;
    return temporal->kind == TypeKind::Date || temporal->kind == TypeKind::Dt ? kSecond : 1;
}

const Expr* ticks(Builder& builder, const Expr* temporal, std::int64_t tick) {
    return rescale(builder, builder.convert(temporal, elementary(TypeKind::Lint)), tickOf(temporal->type), tick);
}

const Expr* fromTicks(Builder& builder, const Expr* count, std::int64_t tick, const Type* temporal) {
    const TypeKind kind = shortForm(temporal)->kind;
    if (kind == TypeKind::Tod) {
        // The remainder of a negative count is negative, so a day is added before the second one.
        const std::int64_t day = kDay / tick;
        count = apply(builder, Operator::Add, apply(builder, Operator::Modulo, count, day), day);
        count = apply(builder, Operator::Modulo, count, day);
    } else if (kind == TypeKind::Date) {
        count = rescale(builder, count, tick, kDay);
        tick = kDay;
    }
    return builder.convert(rescale(builder, count, tick, tickOf(temporal)), temporal);
}

bool canConvert(const Type* from, const Type* to) {
    if (isAggregate(from) || from->kind == TypeKind::Void) return false;
    return !(isCharacter(from) && (isReal(to) || isTemporal(to))) &&
           !(isCharacter(to) && (isReal(from) || isTemporal(from)));
}

const Expr* convertExplicitly(Builder& builder, const Expr* value, const Type* to) {
    if (isTemporal(value->type) && isTemporal(to) && value->type != to)
        return fromTicks(builder, builder.convert(value, elementary(TypeKind::Lint)), tickOf(value->type), to);
    return builder.convert(value, to);
}

}  // namespace bumpless::sem
