#include "compiler/semantics/bodies/standard_calls.h"

#include <algorithm>

#include "compiler/semantics/bodies/coercion.h"
#include "compiler/semantics/bodies/conversions.h"
#include "compiler/semantics/bodies/operators.h"
#include "compiler/semantics/folding.h"
#include "compiler/semantics/limits.h"
#include "runtime/core/bytecode/image.h"

namespace bumpless::sem {
namespace {

bool fitsIn(const Expr* expr, int& room) {
    const auto fits = [&](const Expr* part) { return fitsIn(part, room); };
    return --room >= 0 && std::ranges::all_of(expr->operands, fits) &&
           (expr->call == nullptr || std::ranges::all_of(expr->call->arguments, fits, &Argument::value));
}

struct StandardCall {
    Builder& builder;
    const StandardFunction& function;
    std::vector<const Expr*> inputs;
    const Type* expected;
    Span span;

    Destination label(std::size_t index) const {
        return [this, index] { return msg("input %1 of %2", function.parameterName(index), function.name); };
    }

    const Expr* refuse(std::size_t index, const Message& wanted) const {
        return builder.error(
            Code::TypeMismatch, inputs[index]->span,
            msg("%1 must be %2, but this value is %3", label(index)(), wanted, nominalType(inputs[index])));
    }

    const Expr* make(Builtin builtin, const Type* type, const std::vector<const Expr*>& operands,
                     bool untyped = false) const {
        if (std::ranges::any_of(operands, failed)) return builder.invalid(span);
        Expr* result = builder.builtin(builtin, type, operands, span);
        result->untyped = untyped;
        return result;
    }

    const Expr* count(std::size_t index) const {
        if (!isInteger(underlying(inputs[index]->type))) return refuse(index, msg("an integer"));
        return builder.convert(inputs[index], elementary(TypeKind::Dint));
    }

    const Expr* operators() const {
        if (inputs.size() == 1) return applyUnary(builder, function.op, inputs[0], span);
        const Expr* result = inputs[0];
        for (std::size_t i = 1; i < inputs.size(); ++i)
            result = applyBinary(builder, function.op, result, inputs[i], span);
        return result;
    }

    const Expr* comparisons() const {
        const Expr* result = applyBinary(builder, function.op, inputs[0], inputs[1], span);
        for (std::size_t i = 2; i < inputs.size(); ++i) {
            // An input in the middle is evaluated twice, so nesting would double the code at each level.
            if (int room = 10'000; !fitsIn(inputs[i - 1], room))
                return builder.error(Code::TooLarge, inputs[i - 1]->span,
                                     msg("this input has more than the limit of 10,000 operations"));
            result = applyBinary(builder, Operator::And, result,
                                 applyBinary(builder, function.op, inputs[i - 1], inputs[i], span), span);
        }
        return result;
    }

    const Expr* absolute() const {
        const Type* nominal = underlying(nominalType(inputs[0]));
        if (!isNumber(nominal) && !isDuration(nominal)) return refuse(0, msg("a number"));
        if (isDuration(nominal)) {
            const Type* wide = elementary(TypeKind::Lint);
            return builder.convert(make(Builtin::Abs, wide, {builder.convert(inputs[0], wide)}), nominal);
        }
        const Type* working = promoted(underlying(inputs[0]->type));
        Expr* result = builder.builtin(Builtin::Abs, working, {builder.convert(inputs[0], working)}, span);
        result->untyped = inputs[0]->untyped;
        result->nominal = result->untyped || working == nominal ? nullptr : nominal;
        return result;
    }

    const Expr* math() {
        const Type* type = realTypeFor(inputs.front(), inputs.back());
        bool untyped = true;
        for (std::size_t i = 0; i < inputs.size(); ++i) {
            if (!isNumber(underlying(inputs[i]->type))) return refuse(i, msg("a number"));
            untyped = untyped && (inputs[i]->untyped || !isReal(inputs[i]->type));
            inputs[i] = builder.convert(inputs[i], type);
        }
        return make(function.builtin, type, inputs, untyped);
    }

    const Expr* truncate() const {
        if (!isNumber(inputs[0]->type)) return refuse(0, msg("a real number"));
        const Type* type = function.to;
        if (type == nullptr) type = expected != nullptr && isInteger(expected) ? expected : elementary(TypeKind::Dint);
        return make(Builtin::Trunc, type, {builder.convert(inputs[0], realTypeFor(inputs[0], inputs[0]))});
    }

    const Expr* shift() const {
        const Type* type = underlying(nominalType(inputs[0]));
        if (!isInteger(type)) return refuse(0, msg("a bit string or an integer"));
        const bool open = inputs[0]->untyped && isConstant(inputs[0]);
        if (open && expected != nullptr && isInteger(expected) && fits(*inputs[0], expected))
            type = expected;
        else if (open)
            type = elementary(fits(*inputs[0], elementary(TypeKind::Dword)) ? TypeKind::Dword : TypeKind::Lword);
        return make(function.builtin, type, {builder.convert(inputs[0], type), count(1)});
    }

    /// Brings the inputs from `first` on to one type, and chooses among them.
    const Expr* choose(std::size_t first, const Expr* selector) {
        const auto choices = std::span(inputs).subspan(first);
        const bool untyped = std::ranges::all_of(choices, &Expr::untyped);
        const Type* nominal = commonType(choices);
        if (untyped && expected != nullptr && expected->kind == TypeKind::Bool) {
            for (std::size_t i = first; i < inputs.size(); ++i)
                inputs[i] = coerce(builder, inputs[i], expected, label(i));
            return pick(expected, selector, false);
        }
        if (nominal == nullptr || nominal->isOpen || (selector == nullptr && isAggregate(nominal)))
            return builder.error(Code::TypeMismatch, span,
                                 msg("the inputs of %1 have no type in common that it accepts", function.name));
        // A sum that outgrew its operands' type is compared whole, so that LIMIT(0, a + b, 100) cannot wrap.
        const bool wide = std::ranges::any_of(choices, [](const Expr* value) { return value->nominal != nullptr; });
        const Type* type = wide ? promoted(nominal) : nominal;
        for (const Expr*& choice : choices) choice = unify(builder, choice, type);
        Expr* result = builder.copy(pick(type, selector, untyped && isNumber(type)));
        result->nominal = type == nominal ? nullptr : nominal;
        return result;
    }

    const Expr* pick(const Type* type, const Expr* selector, bool untyped) {
        if (selector != nullptr) {
            inputs[0] = selector;
            return make(Builtin::Select, type, inputs, untyped);
        }
        if (function.family == Family::Limit)
            return make(Builtin::Min, type, {make(Builtin::Max, type, {inputs[1], inputs[0]}), inputs[2]}, untyped);
        const Expr* result = inputs[0];
        for (std::size_t i = 1; i < inputs.size(); ++i)
            result = make(function.builtin, type, {result, inputs[i]}, untyped);
        return result;
    }

    const Expr* text() {
        const Type* first = inputs[0]->type;
        const TypeKind kind =
            first->kind == TypeKind::Wstring || first->kind == TypeKind::Wchar ? TypeKind::Wstring : TypeKind::String;
        std::uint32_t length = 0;
        for (std::size_t i = 0; i < inputs.size(); ++i) {
            if (!function.parameterName(i).starts_with("IN")) {
                inputs[i] = count(i);
                continue;
            }
            inputs[i] = coerce(builder, inputs[i], elementary(kind), label(i));
            length = std::min(length + inputs[i]->type->length, kMaxStringLength);
        }
        if (function.builtin == Builtin::Len || function.builtin == Builtin::Find)
            return make(function.builtin, elementary(TypeKind::Int), inputs);
        const Type* type = builder.stringType(kind, length);
        if (function.builtin != Builtin::Concat) return make(function.builtin, type, inputs);
        const Expr* result = inputs[0];
        for (std::size_t i = 1; i < inputs.size(); ++i) result = make(Builtin::Concat, type, {result, inputs[i]});
        return result;
    }

    const Expr* joinDate() const {
        const bool fine = function.to->kind == TypeKind::Ldt;
        const Expr* clock = coerce(builder, inputs[1], elementary(fine ? TypeKind::Ltod : TypeKind::Tod), label(1));
        if (failed(clock)) return clock;
        return applyBinary(builder, Operator::Add, convertExplicitly(builder, inputs[0], function.to),
                           convertExplicitly(builder, clock, elementary(fine ? TypeKind::Ltime : TypeKind::Time)),
                           span);
    }

    const Expr* conversion() const {
        if (!canConvert(inputs[0]->type, function.to)) return refuse(0, msg("convertible to %1", function.to->name));
        if (isString(function.to) && inputs[0]->type->kind == function.to->kind)
            return make(Builtin::Left, inputs[0]->type,
                        {inputs[0], builder.integer(elementary(TypeKind::Dint), kMaxStringLength, span)});
        return convertExplicitly(builder, inputs[0], function.to);
    }

    const Expr* system(const Type* type, std::uint32_t offset) const {
        Expr* value = builder.builtin(Builtin::System, type, {}, span);
        value->integer = offset;
        return value;
    }

    const Expr* bound() const {
        const Type* array = inputs[0]->type;
        if (array->kind != TypeKind::Array) return refuse(0, msg("an array"));
        const std::int64_t dimension = inputs[1]->integer - 1;
        if (!isConstant(inputs[1]) || !isInteger(inputs[1]->type) || dimension < 0 ||
            dimension >= std::ssize(array->dimensions))
            return builder.error(Code::OutOfRange, inputs[1]->span,
                                 msg("%1 must be a constant from 1 to %2", label(1)(), array->dimensions.size()));
        const bool upper = function.family == Family::UpperBound;
        if (array->isOpen) return builder.use(inputs[0]->variable->bounds[dimension * 2 + upper], span);
        const Dimension& bounds = array->dimensions[dimension];
        return builder.integer(elementary(TypeKind::Dint), upper ? bounds.high : bounds.low, span);
    }

    const Expr* result() {
        if (function.from != nullptr && failed(inputs[0] = coerce(builder, inputs[0], function.from, label(0))))
            return inputs[0];
        switch (function.family) {
            // clang-format off
        case Family::Operator: return operators();
        case Family::Comparison: return comparisons();
        case Family::Move: return inputs[0];
        case Family::Abs: return absolute();
        case Family::Math: return math();
        case Family::Trunc: return truncate();
        case Family::Shift: return shift();
        case Family::Extreme: case Family::Limit: return choose(0, nullptr);
        case Family::Multiplex: return choose(1, count(0));
        case Family::Text: return text();
        case Family::JoinDate: return joinDate();
        case Family::Conversion: return conversion();
            // clang-format on
        case Family::Select:
            return choose(1, builder.convert(coerce(builder, inputs[0], elementary(TypeKind::Bool), label(0)),
                                             elementary(TypeKind::Dint)));
        case Family::FromBcd:
        case Family::ToBcd:
            return isInteger(inputs[0]->type) ? builder.convert(inputs[0], elementary(TypeKind::Lword))
                                              : refuse(0, msg("an integer"));
        case Family::Address:
            return inputs[0]->type->isOpen ? refuse(0, msg("an element")) : builder.address(inputs[0], span);
        case Family::LowerBound:
        case Family::UpperBound: return bound();
        case Family::IsBound: return builder.convert(inputs[0], elementary(TypeKind::Bool));
        case Family::SizeOf: {
            if (inputs[0]->type->isOpen) return refuse(0, msg("of a fixed size"));
            Expr* size = builder.integer(elementary(TypeKind::Lint), inputs[0]->type->size, span);
            size->untyped = true;
            return size;
        }
        case Family::Clock:
            return convertExplicitly(builder, system(elementary(TypeKind::Ltime), bytecode::kNowOffset), function.to);
        case Family::System: return system(function.to, function.offset);
        }
        return builder.invalid(span);
    }
};

}  // namespace

const Expr* applyStandard(Builder& builder, const StandardFunction& function, std::vector<const Expr*> inputs,
                          const Type* expected, Span span) {
    return StandardCall{builder, function, std::move(inputs), expected, span}.result();
}

}  // namespace bumpless::sem
