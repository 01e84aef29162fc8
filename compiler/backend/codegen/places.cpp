#include <utility>

#include "compiler/backend/codegen/emitter.h"
#include "compiler/backend/codegen/storage.h"

namespace bumpless::codegen {

using bytecode::Op;
using sem::ExprKind;

Place Emitter::storageOf(const sem::Variable& variable) {
    if (const auto found = layout_.addresses.find(&variable); found != layout_.addresses.end()) {
        return {found->second.offset, variable.type, false, 0, found->second.bit};
    }
    const auto frame = layout_.frames.find(variable.owner);
    return {(frame == layout_.frames.end() ? bytecode::kInInstance : frame->second) + variable.offset, variable.type};
}

Place Emitter::place(const sem::Variable& variable) {
    Place result = storageOf(variable);
    result.indirect = variable.section == sem::Section::InOut;
    return result;
}

Place Emitter::place(const sem::Expr& expr) {
    switch (expr.kind) {
    case ExprKind::Variable: return place(*expr.variable);
    case ExprKind::Member: {
        if (expr.variable->location) return place(*expr.variable);
        const Place whole = place(*expr.operands[0]);
        if (expr.variable->section != sem::Section::InOut) return whole.part(expr.variable->offset, expr.type);
        return {read(whole.part(expr.variable->offset, sem::elementary(sem::TypeKind::Udint))).slot, expr.type, true};
    }
    case ExprKind::Index: return expr.operands[0]->type->isOpen ? openElement(expr) : element(expr);
    case ExprKind::Dereference: return {evaluate(*expr.operands[0]).slot, expr.type, true};
    case ExprKind::Bit: {
        Place byte = place(*expr.operands[0]).part(std::uint32_t(expr.integer / 8), expr.type);
        byte.bit = std::uint8_t(expr.integer % 8);
        return byte;
    }
    default: return {evaluate(expr).slot, expr.type};
    }
}

Place Emitter::element(const sem::Expr& expr) {
    Place result = place(*expr.operands[0]);
    const sem::Type* array = expr.operands[0]->type;
    std::uint32_t stride = array->size;
    for (std::size_t i = 0; i < array->dimensions.size(); ++i) {
        const sem::Dimension& bounds = array->dimensions[i];
        const sem::Expr& index = *expr.operands[i + 1];
        stride /= std::uint32_t(bounds.count());
        if (index.kind == ExprKind::Constant && index.integer >= bounds.low && index.integer <= bounds.high) {
            result = result.part(std::uint32_t(index.integer - bounds.low) * stride, expr.type);
            continue;
        }
        const bool narrow = scalarOf(index.type) == bytecode::Scalar::I32 && std::in_range<std::int32_t>(bounds.low);
        const Value position =
            convert(evaluate(index), sem::elementary(narrow ? sem::TypeKind::Dint : sem::TypeKind::Lint));
        const Slot base = addressOf(result);
        result = {out_.temporary(4), expr.type, true};
        out_.emit({Op::Index, scalarOf(position.type)},
                  {result.slot, base, position.slot, out_.integer(bounds.low, position.type->size),
                   std::uint32_t(bounds.count()), stride});
    }
    return result;
}

Place Emitter::openElement(const sem::Expr& expr) {
    const sem::Type* wide = sem::elementary(sem::TypeKind::Lint);
    const std::size_t dimensions = expr.operands[0]->type->dimensions.size();
    const auto operand = [&](std::size_t i) { return convert(evaluate(*expr.operands[i]), wide); };
    const auto compute = [&](Op op, Slot a, Slot b) {
        const Slot result = out_.temporary(8);
        out_.emit({op, bytecode::Scalar::I64}, {result, a, b});
        return result;
    };
    const Slot zero = out_.integer(0, 8);
    Slot flat = zero;
    for (std::size_t i = 0; i < dimensions; ++i) {
        const Value index = operand(1 + i), low = operand(1 + dimensions + 2 * i),
                    high = operand(2 + dimensions + 2 * i);
        // INDEX has a fixed range, so it is asked for element 0 of 1 only when the index is within the bounds.
        const Slot outside = compare(sem::Operator::Less, index, low).slot;
        out_.emit({Op::Or}, {outside, outside, compare(sem::Operator::Greater, index, high).slot});
        out_.emit({Op::Index, bytecode::Scalar::I64},
                  {out_.temporary(4), addressOf(place(*expr.operands[0])),
                   convert({outside, sem::elementary(sem::TypeKind::Bool)}, wide).slot, zero, 1, expr.type->size});
        const Slot count = compute(Op::Add, compute(Op::Subtract, high.slot, low.slot), out_.integer(1, 8));
        flat = compute(Op::Add, compute(Op::Multiply, flat, count), compute(Op::Subtract, index.slot, low.slot));
    }
    const Place result{out_.temporary(4), expr.type, true};
    out_.emit({Op::Index, bytecode::Scalar::I64}, {result.slot, addressOf(place(*expr.operands[0])), flat, zero,
                                                   bytecode::kMaxMemorySize / expr.type->size, expr.type->size});
    return result;
}

Slot Emitter::addressOf(const Place& place) {
    if (!place.indirect && (place.slot & bytecode::kInInstance) == 0) return out_.integer(place.slot, 4);
    const Slot pointer = out_.temporary(4);
    if (place.indirect) {
        out_.emit({Op::Offset}, {pointer, place.slot, place.offset});
    } else {
        out_.emit({Op::Address}, {pointer, place.slot, place.type->size});
    }
    return pointer;
}

Value Emitter::read(const Place& from) {
    if (!from.indirect && !from.bit) return {from.slot, from.type};
    const Value result = temporary(from.type);
    if (from.indirect) out_.emit({Op::Load}, {result.slot, from.type->size, from.slot, from.offset});
    if (from.bit) out_.emit({Op::GetBit}, {result.slot, from.indirect ? result.slot : from.slot, *from.bit});
    return result;
}

void Emitter::write(const Place& to, Value value) {
    if (to.bit) {
        const Value byte = read(to.part(0, to.type));
        out_.emit({Op::SetBit}, {byte.slot, value.slot, *to.bit});
        write(to.part(0, to.type), byte);
    } else if (to.indirect) {
        // STORE copies the bytes after a string's end too. In a temporary they stem from earlier scans, which a standby
        // knows nothing of.
        const bool mayBeTemporary = (value.slot & bytecode::kInInstance) == 0 && value.slot >= layout_.initial.size();
        if (sem::isString(to.type) && (mayBeTemporary || value.type->size > to.type->size)) {
            const Value clean = temporary(value.type->size > to.type->size ? to.type : value.type);
            out_.emit({Op::Clear}, {clean.slot, clean.type->size});
            write({clean.slot, clean.type}, value);
            value = clean;
        }
        out_.emit({Op::Store}, {value.slot, value.type->size, to.slot, to.offset});
    } else if (sem::isString(to.type)) {
        out_.emit({Op::TextMove, scalarOf(to.type), std::uint8_t(scalarOf(value.type))},
                  {to.slot, to.type->length, value.slot, value.type->length});
    } else if (sem::isAggregate(to.type)) {
        out_.emit({Op::Copy}, {to.slot, to.type->size, value.slot, value.type->size});
    } else if (to.slot != value.slot) {
        out_.emit({Op::Move, scalarOf(to.type)}, {to.slot, value.slot});
    }
}

Value Emitter::snapshot(Value value) {
    const Value copy = temporary(value.type);
    write({copy.slot, copy.type}, value);
    return copy;
}

void Emitter::restart(const sem::Variable& variable) {
    const Slot slot = storageOf(variable).slot;
    if (variable.initial.empty()) return out_.emit({Op::Clear}, {slot, variable.type->size});
    out_.emit({Op::Copy},
              {slot, variable.type->size, out_.constant(variable.initial), std::uint32_t(variable.initial.size())});
}

}  // namespace bumpless::codegen
