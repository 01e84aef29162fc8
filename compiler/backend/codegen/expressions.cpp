#include <algorithm>
#include <bit>
#include <limits>

#include "compiler/backend/codegen/emitter.h"
#include "compiler/backend/codegen/storage.h"

namespace bumpless::codegen {
namespace {

using bytecode::Op;
using sem::Builtin;
using sem::ExprKind;
using sem::Operator;
using sem::TypeKind;

/// A call may change a variable that an earlier operand has yet to use.
bool hasCall(const sem::Expr* expr) {
    return expr->kind == ExprKind::Call || std::ranges::any_of(expr->operands, hasCall);
}

bytecode::Head mathHead(bytecode::MathFunction function, const sem::Type* type) {
    return {Op::Math, scalarOf(type), std::uint8_t(function)};
}

/// For runs of enumerators that stand in the same order in the language and in the VM.
template <class To, class From>
constexpr To counterpart(From value, From first, To firstCounterpart) {
    return To(int(firstCounterpart) + int(value) - int(first));
}
static_assert(counterpart(Operator::Modulo, Operator::Add, Op::Add) == Op::Modulo);
static_assert(counterpart(Operator::Xor, Operator::And, Op::And) == Op::Xor);
static_assert(counterpart(Operator::LessEqual, Operator::Equal, Op::Equal) == Op::LessEqual);
static_assert(counterpart(Builtin::Ror, Builtin::Shl, Op::ShiftLeft) == Op::RotateRight);
static_assert(counterpart(Builtin::Atan2, Builtin::Sqrt, bytecode::MathFunction::Sqrt) ==
              bytecode::MathFunction::Atan2);

}  // namespace

Value Emitter::evaluate(const sem::Expr& expr, std::optional<Slot> into) {
    const auto result = [&] { return into ? Value{*into, expr.type} : temporary(expr.type); };
    switch (expr.kind) {
    case ExprKind::Constant: return constant(expr);
    case ExprKind::Address: return {addressOf(place(*expr.operands[0])), expr.type};
    case ExprKind::Convert: return convert(evaluate(*expr.operands[0]), expr.type, into);
    case ExprKind::Unary: {
        const Value operand = evaluate(*expr.operands[0]);
        const Value value = result();
        out_.emit({expr.op == Operator::Not ? Op::Not : Op::Negate, scalarOf(expr.type)}, {value.slot, operand.slot});
        return value;
    }
    case ExprKind::Binary:
        return expr.op == Operator::AndThen || expr.op == Operator::OrElse ? shortCircuit(expr)
                                                                           : binary(expr, result());
    case ExprKind::Builtin: return builtin(expr);
    case ExprKind::Call: return call(expr);
    default: return read(place(expr));
    }
}

std::vector<Value> Emitter::evaluateOperands(const sem::Expr& expr) {
    std::vector<Value> values;
    for (auto operand = expr.operands.begin(); operand != expr.operands.end(); ++operand) {
        const Value value = evaluate(**operand);
        values.push_back(std::any_of(operand + 1, expr.operands.end(), hasCall) ? snapshot(value) : value);
    }
    return values;
}

Value Emitter::constant(const sem::Expr& expr) {
    if (sem::isString(expr.type)) {
        std::vector<std::uint8_t> bytes(expr.text.begin(), expr.text.end());
        bytes.resize(expr.type->size - bytecode::sizeOf(scalarOf(expr.type)));
        bytes.resize(expr.type->size);
        return {out_.constant(std::move(bytes)), expr.type};
    }
    std::int64_t bits = expr.integer;
    if (expr.type->kind == TypeKind::Real) bits = std::bit_cast<std::int32_t>(float(expr.real));
    if (expr.type->kind == TypeKind::Lreal) bits = std::bit_cast<std::int64_t>(expr.real);
    return {out_.integer(bits, expr.type->size), expr.type};
}

Value Emitter::convert(Value from, const sem::Type* to, std::optional<Slot> into) {
    const bytecode::Scalar source = scalarOf(from.type);
    const bytecode::Scalar destination = scalarOf(to);
    if (!sem::isString(from.type) && !sem::isString(to)) {
        if (source == destination) return {from.slot, to};
        const Value result = into ? Value{*into, to} : temporary(to);
        out_.emit({Op::Convert, destination, std::uint8_t(source)}, {result.slot, from.slot});
        return result;
    }
    const Value result = temporary(to);
    const sem::Type* bytes = sem::elementary(TypeKind::String);
    if (sem::isString(from.type) && sem::isString(to)) {
        write({result.slot, to}, from);
    } else if (sem::isCharacter(from.type)) {
        out_.emit({Op::Clear}, {result.slot, to->size});
        out_.emit({Op::Convert, destination, std::uint8_t(source)}, {result.slot, from.slot});
    } else if (sem::isCharacter(to)) {
        out_.emit({Op::Convert, destination, std::uint8_t(source)}, {result.slot, from.slot});
    } else if (from.type->kind == TypeKind::Wstring || to->kind == TypeKind::Wstring) {
        write({result.slot, to}, convert(convert(from, bytes), to));
    } else if (sem::isString(to)) {
        out_.emit({Op::Format, source, std::uint8_t(notationOf(from.type))}, {result.slot, to->length, from.slot});
    } else {
        out_.emit({Op::Parse, destination, std::uint8_t(notationOf(to))}, {result.slot, from.slot, from.type->length});
    }
    return result;
}

Value Emitter::binary(const sem::Expr& expr, Value result) {
    const std::vector<Value> in = evaluateOperands(expr);
    if (expr.op >= Operator::Equal) return compare(expr.op, in[0], in[1], result.slot);
    const Op op = expr.op >= Operator::And ? counterpart(expr.op, Operator::And, Op::And)
                                           : counterpart(expr.op, Operator::Add, Op::Add);
    out_.emit(expr.op == Operator::Power ? mathHead(bytecode::MathFunction::Power, expr.type)
                                         : bytecode::Head{op, scalarOf(expr.type)},
              {result.slot, in[0].slot, in[1].slot});
    return result;
}

Value Emitter::shortCircuit(const sem::Expr& expr) {
    const Value result = snapshot(evaluate(*expr.operands[0]));
    const Label done = out_.newLabel();
    out_.jumpIf(expr.op == Operator::OrElse, result.slot, done);
    write({result.slot, result.type}, evaluate(*expr.operands[1]));
    out_.bind(done);
    return result;
}

Value Emitter::compare(Operator op, Value a, Value b, std::optional<Slot> into) {
    if (op >= Operator::Greater)
        return compare(op == Operator::Greater ? Operator::Less : Operator::LessEqual, b, a, into);
    if (sem::isString(a.type)) {
        const Value order = temporary(sem::elementary(TypeKind::Dint));
        out_.emit({Op::TextCompare, scalarOf(a.type)}, {order.slot, a.slot, a.type->length, b.slot, b.type->length});
        return compare(op, order, {out_.integer(0, 4), order.type}, into);
    }
    const Value result{into ? *into : out_.temporary(1), sem::elementary(TypeKind::Bool)};
    out_.emit({counterpart(op, Operator::Equal, Op::Equal), scalarOf(a.type)}, {result.slot, a.slot, b.slot});
    return result;
}

Value Emitter::builtin(const sem::Expr& expr) {
    const Builtin function = expr.builtin;
    if (function == Builtin::System) return {Slot(expr.integer), expr.type};
    const std::vector<Value> in = evaluateOperands(expr);
    if (function == Builtin::Select) return select(in, expr.type);
    if (sem::isString(in[0].type)) return textBuiltin(expr, in);
    if (function == Builtin::Shr && sem::isSigned(expr.type)) return shiftKeepingSign(in[0], in[1]);
    const Value result = temporary(in[0].type);
    const bytecode::Scalar type = scalarOf(result.type);
    if (function == Builtin::Abs) {
        out_.emit({Op::Absolute, type}, {result.slot, in[0].slot});
        return result;
    }
    bytecode::Head head{function == Builtin::Min ? Op::Minimum : Op::Maximum, type};
    if (function <= Builtin::Atan2)
        head = mathHead(counterpart(function, Builtin::Sqrt, bytecode::MathFunction::Sqrt), result.type);
    if (function == Builtin::Trunc) head = mathHead(bytecode::MathFunction::Trunc, result.type);
    if (function >= Builtin::Shl && function <= Builtin::Ror)
        head.op = counterpart(function, Builtin::Shl, Op::ShiftLeft);
    out_.emit(head, {result.slot, in[0].slot, in.back().slot});
    return convert(result, expr.type);
}

/// SHR fills with zeros, so a negative value is inverted before and after.
Value Emitter::shiftKeepingSign(Value value, Value count) {
    const bytecode::Scalar type = scalarOf(value.type);
    const Value sign = temporary(value.type), result = temporary(value.type);
    out_.emit({Op::ShiftRight, type}, {sign.slot, value.slot, out_.integer(value.type->size * 8 - 1, 4)});
    out_.emit({Op::Negate, type}, {sign.slot, sign.slot});
    out_.emit({Op::Xor, type}, {result.slot, value.slot, sign.slot});
    out_.emit({Op::ShiftRight, type}, {result.slot, result.slot, count.slot});
    out_.emit({Op::Xor, type}, {result.slot, result.slot, sign.slot});
    return result;
}

Value Emitter::textBuiltin(const sem::Expr& expr, const std::vector<Value>& in) {
    const Value& text = in[0];
    if (expr.builtin == Builtin::Min || expr.builtin == Builtin::Max) {
        const Value second = compare(expr.builtin == Builtin::Min ? Operator::Greater : Operator::Less, text, in[1]);
        return select({convert(second, sem::elementary(TypeKind::Dint)), text, in[1]}, expr.type);
    }
    const bytecode::Scalar character = scalarOf(text.type);
    const std::uint32_t length = text.type->length;
    const Value result = temporary(sem::isString(expr.type) ? expr.type : sem::elementary(TypeKind::Dint));
    const std::uint32_t room = result.type->length;
    const Slot zero = out_.integer(0, 4);
    const auto replace = [&](Slot with, std::uint32_t withLength, Slot count, Slot position) {
        out_.emit({Op::TextReplace, character},
                  {result.slot, room, text.slot, length, with, withLength, count, position});
    };
    switch (expr.builtin) {
    case Builtin::Len: out_.emit({Op::TextLength, character}, {result.slot, text.slot, length}); break;
    case Builtin::Find:
        out_.emit({Op::TextFind, character}, {result.slot, text.slot, length, in[1].slot, in[1].type->length});
        break;
    case Builtin::Right:
        out_.emit({Op::TextRight, character}, {result.slot, room, text.slot, length, in[1].slot});
        break;
    case Builtin::Left:
    case Builtin::Mid:
        out_.emit({Op::TextMid, character},
                  {result.slot, room, text.slot, length, in[1].slot, in.size() > 2 ? in[2].slot : out_.integer(1, 4)});
        break;
    case Builtin::Concat:
        replace(in[1].slot, in[1].type->length, zero, out_.integer(std::numeric_limits<std::int32_t>::max(), 4));
        break;
    case Builtin::Delete: replace(zero, 0, in[1].slot, in[2].slot); break;
    case Builtin::Insert: {
        const Slot position = out_.temporary(4);
        out_.emit({Op::Add, bytecode::Scalar::I32}, {position, in[2].slot, out_.integer(1, 4)});
        replace(in[1].slot, in[1].type->length, zero, position);
        break;
    }
    default: replace(in[1].slot, in[1].type->length, in[2].slot, in[3].slot);
    }
    return sem::isString(expr.type) ? result : convert(result, expr.type);
}

Value Emitter::select(const std::vector<Value>& in, const sem::Type* type) {
    const Value result = temporary(type);
    const Label done = out_.newLabel();
    for (std::size_t i = 1; i + 1 < in.size(); ++i) {
        const Label other = out_.newLabel();
        out_.jumpIf(false, compare(Operator::Equal, in[0], {out_.integer(std::int64_t(i) - 1, 4), in[0].type}).slot,
                    other);
        write({result.slot, type}, in[i]);
        out_.jump(done);
        out_.bind(other);
    }
    write({result.slot, type}, in.back());
    out_.bind(done);
    return result;
}

Value Emitter::call(const sem::Expr& expr) {
    const sem::Pou& callee = *expr.call->callee;
    const bool isFunction = callee.kind == sem::PouKind::Function;
    const Place instance = isFunction              ? Place{layout_.frames.at(&callee), callee.type}
                           : expr.operands.empty() ? Place{bytecode::kInInstance, callee.type}
                                                   : place(*expr.operands[0]);
    const bool anyCall = std::ranges::any_of(expr.call->arguments, hasCall, &sem::Argument::value);
    const sem::Type* pointer = sem::elementary(TypeKind::Udint);
    std::vector<Value> values;
    for (const sem::Argument& argument : expr.call->arguments) {
        if (argument.parameter->section == sem::Section::InOut) {
            values.push_back({addressOf(place(*argument.value)), pointer});
            continue;
        }
        // An argument may be another input of this very instance.
        const sem::Variable* source = argument.value->variable;
        const Value value = evaluate(*argument.value);
        values.push_back(anyCall || (source && source->owner == &callee) ? snapshot(value) : value);
    }
    for (std::size_t i = 0; i < values.size(); ++i) {
        const sem::Variable& parameter = *expr.call->arguments[i].parameter;
        write(instance.part(parameter.offset, parameter.section == sem::Section::InOut ? pointer : parameter.type),
              values[i]);
    }
    if (isFunction) {
        out_.emit({Op::Call}, {routines_.at(&callee)});
    } else if (instance.indirect) {
        out_.emit({Op::CallThrough}, {routines_.at(&callee), addressOf(instance)});
    } else {
        out_.emit({Op::CallBlock}, {routines_.at(&callee), instance.slot, callee.type->size});
    }
    // The next call of the function overwrites its frame.
    const Value result = callee.result ? snapshot(read(place(*callee.result))) : Value{};
    emitBody(expr.call->outputs);
    return result;
}

}  // namespace bumpless::codegen
