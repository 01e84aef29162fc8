#include "compiler/semantics/bodies/expressions.h"

#include <algorithm>

#include "compiler/semantics/bodies/calls.h"
#include "compiler/semantics/bodies/coercion.h"
#include "compiler/semantics/bodies/literals.h"
#include "compiler/semantics/bodies/operators.h"
#include "compiler/semantics/bodies/wires.h"
#include "compiler/semantics/declarations/declarations.h"
#include "compiler/semantics/declarations/initialisers.h"
#include "compiler/semantics/folding.h"
#include "compiler/semantics/limits.h"

namespace bumpless::sem {
namespace {

static_assert(static_cast<int>(ast::Operator::GreaterEqual) == static_cast<int>(Operator::GreaterEqual));

/// A part of a function's result can be read, but is no place.
bool isPlace(const Expr* expr) {
    if (expr->kind == ExprKind::Variable || expr->kind == ExprKind::Dereference) return true;
    return expr->kind > ExprKind::Variable && expr->kind <= ExprKind::Bit && isPlace(expr->operands.front());
}

const Enumerator* findEnumerator(const Type* type, std::string_view name) {
    if (type == nullptr) return nullptr;
    const auto found =
        std::ranges::find_if(type->enumerators, [&](const Enumerator& e) { return equalsIgnoringCase(e.name, name); });
    return found == type->enumerators.end() ? nullptr : &*found;
}

class ExpressionChecker {
public:
    explicit ExpressionChecker(const Scope& scope)
        : scope_(scope), builder_(scope.builder), nameTable_(scope.nameTable) {}

    const Expr* check(const ast::Expr& syntax, const Type* expected, UseKind useKind) {
        if (nameTable_.expressionDepth >= kMaxExpressionDepth)
            return builder_.error(Code::TooLarge, syntax.span,
                                  msg("this expression is nested deeper than the limit of 1,200 operations"));
        ++nameTable_.expressionDepth;
        const Expr* result = dispatch(syntax, expected, useKind);
        --nameTable_.expressionDepth;
        return result->type->isReference ? builder_.dereference(result, syntax.span) : result;
    }

private:
    const Expr* dispatch(const ast::Expr& syntax, const Type* expected, UseKind useKind) {
        using enum ast::ExprKind;
        switch (syntax.kind) {
        case Error: return builder_.invalid(syntax.span);
        case Name: return name(syntax, expected, useKind);
        case Address: return use(nameTable_.addressed({syntax.text, syntax.span}), syntax.span, useKind);
        case Member: return member(syntax, useKind);
        case Bit: return bit(check(syntax.operands[0], nullptr, useKind), syntax.integer, syntax.span);
        case Index: return index(syntax, useKind);
        case Dereference: return dereference(syntax);
        case Unary: return unary(syntax, expected);
        case Binary: return binary(syntax, expected);
        case Call: return checkCall(scope_, syntax, expected);
        case Wire: return readWire(scope_, syntax);
        case Open:
            return builder_.error(Code::BadDiagram, syntax.span,
                                  syntax.name().text.empty()
                                      ? msg("%1 is not connected", inQuotes(syntax.text))
                                      : msg("input %1 of %2 is not connected", syntax.name().text, syntax.text));
        case ArrayInit:
        case Repeat:
        case StructInit:
            return builder_.error(Code::BadInitialiser, syntax.span, msg("this form is only for initial values"));
        default: return checkLiteral(scope_, syntax);
        }
    }

    const Expr* use(const Variable* variable, Span span, UseKind useKind) {
        nameTable_.noteReference(scope_, span, variable->span, variable, useKind);
        if (scope_.usage != nullptr && (variable->section == Section::Global || variable->location))
            scope_.usage->variables.push_back({variable, span, useKind});
        return builder_.use(variable, span);
    }

    bool isDeclaredConstantHere(const std::string& text) const {
        if (scope_.pou == nullptr) return false;
        const auto found = scope_.pou->byName.find(text);
        return found != scope_.pou->byName.end() && found->second->block->constant;
    }

    const Expr* name(const ast::Expr& syntax, const Type* expected, UseKind useKind) {
        const ast::Name name{syntax.text, syntax.span};
        if (!syntax.prefix().empty()) {
            const auto [file, begin, end] = syntax.span;
            const auto hash = std::min(begin + std::uint32_t(syntax.prefix().size()), end);
            const Shape* shape = nameTable_.findType(scope_, {syntax.prefix(), {file, begin, hash}});
            if (shape != nullptr)
                return enumerator(shape->type, {name.text, {file, std::min(hash + 1, end), end}}, syntax.span);
            return builder_.error(Code::UnknownType, syntax.span,
                                  msg("%1 is not an enumeration", inQuotes(syntax.prefix())),
                                  nameTable_.suggestType(syntax.prefix()));
        }
        if (findEnumerator(scope_.enumeration, name.text) != nullptr)
            return enumerator(scope_.enumeration, name, name.span);
        const Variable* variable = nameTable_.findVariable(scope_, name);
        return variable == nullptr ? otherName(name, expected) : named(variable, name, useKind);
    }

    const Expr* named(const Variable* variable, const ast::Name& name, UseKind useKind) {
        if (useKind == UseKind::Write && (variable->constant || isDeclaredConstantHere(name.text)))
            return builder_.error(Code::NotAssignable, name.span,
                                  msg("%1 is a constant, so it cannot be changed", inQuotes(name.text)));
        return use(variable, name.span, useKind);
    }

    const Expr* otherName(const ast::Name& name, const Type* expected) {
        if (findEnumerator(expected, name.text) != nullptr) return enumerator(expected, name, name.span);
        const std::vector<const Type*> types = nameTable_.findEnumerations(name);
        if (types.size() == 1) return enumerator(types.front(), name, name.span);
        if (types.size() > 1)
            return builder_.error(
                Code::UnknownName, name.span,
                msg("%1 is a value of both %2 and %3", inQuotes(name.text), types[0]->name, types[1]->name),
                msg("Put the type in front, as in %1#%2", types[1]->name, name.text));
        if (equalsIgnoringCase(name.text, "NULL"))
            return builder_.integer(&builder_.pointerTo(elementary(TypeKind::Byte)), 0, name.span);
        if (scope_.pou != nullptr && (equalsIgnoringCase(name.text, "EN") || equalsIgnoringCase(name.text, "ENO")))
            return builder_.boolean(true, name.span);
        if (scope_.pou != nullptr && (equalsIgnoringCase(name.text, "THIS") || equalsIgnoringCase(name.text, "SUPER")))
            return builder_.error(Code::Unsupported, name.span, msg("THIS and SUPER are not supported yet"));
        if (nameTable_.findPou(name) != nullptr)
            return builder_.error(Code::UnknownName, name.span,
                                  msg("%1 is a POU, not a variable", inQuotes(name.text)));
        return builder_.error(Code::UnknownName, name.span, msg("%1 is not declared", inQuotes(name.text)),
                              nameTable_.suggestValue(scope_, name.text));
    }

    const Expr* enumerator(const Type* type, const ast::Name& name, Span span) {
        if (isError(type)) return builder_.invalid(span);
        const Enumerator* value = findEnumerator(type, name.text);
        if (value == nullptr)
            return builder_.error(Code::UnknownMember, name.span, msg("%1 has no value %2", type, inQuotes(name.text)));
        nameTable_.noteReference(scope_, name.span, value->span);
        return builder_.integer(type, value->value, span);
    }

    bool namesNoVariable(const ast::Expr& syntax) const {
        return syntax.kind == ast::ExprKind::Name &&
               nameTable_.findVariable(scope_, {syntax.text, syntax.span}) == nullptr;
    }

    /// With `mode : Mode`, Mode.Idle still means the value.
    bool mayNameNoVariable(const ast::Expr& base, const ast::Name& value) const {
        if (base.kind != ast::ExprKind::Name) return false;
        const Variable* variable = nameTable_.findVariable(scope_, {base.text, base.span});
        return variable == nullptr || (equalsIgnoringCase(variable->type->name, base.text) &&
                                       findEnumerator(variable->type, value.text) != nullptr);
    }

    const Expr* member(const ast::Expr& syntax, UseKind useKind) {
        const ast::Expr& base = syntax.operands[0];
        if (mayNameNoVariable(base, syntax.name())) {
            if (const Shape* shape = nameTable_.findType(scope_, {base.text, base.span}))
                return enumerator(shape->type, syntax.name(), syntax.span);
            if (nameTable_.isList(base.text)) return listed(base.text, syntax.name(), useKind);
        }
        const Expr* whole = check(base, nullptr, useKind);
        if (failed(whole)) return whole;
        if (isInteger(underlying(whole->type))) return partOfInteger(whole, syntax);
        const Variable* variable = findMember(whole->type, syntax.name().text);
        if (variable == nullptr) return reportUnknownMember(builder_, whole->type, syntax.name());
        const bool ofBlock = whole->type->kind == TypeKind::Block && whole->type->pou->kind != PouKind::Program;
        if (variable->section == Section::InOut || variable->section == Section::Temp)
            return builder_.error(Code::UnknownMember, syntax.name().span,
                                  msg("%1 exists only while %2 runs", inQuotes(variable->name), whole->type));
        if (useKind == UseKind::Write && ofBlock && variable->section != Section::Input &&
            variable->type->pou == nullptr)
            return builder_.error(
                Code::NotAssignable, syntax.span,
                msg("%1 is not an input, so only %2 itself can change it", inQuotes(variable->name), whole->type));
        if (variable->location) return use(variable, syntax.name().span, useKind);
        nameTable_.noteReference(scope_, syntax.name().span, variable->span, variable, useKind);
        return builder_.member(whole, variable, syntax.span);
    }

    const Expr* listed(const std::string& list, const ast::Name& name, UseKind useKind) {
        const Variable* global = nameTable_.findGlobal(name);
        if (global != nullptr) return named(global, name, useKind);
        return builder_.error(Code::UnknownName, name.span, msg("%1 has no variable %2", list, inQuotes(name.text)),
                              nameTable_.suggestValue(scope_, name.text));
    }

    /// `word.%B1`, `word.%X3`, or `word.READY` where READY is a constant.
    const Expr* partOfInteger(const Expr* whole, const ast::Expr& syntax) {
        const ast::Name& part = syntax.name();
        if (!part.text.starts_with('%')) {
            const Variable* number = nameTable_.findVariable(scope_, part);
            if (number == nullptr || !nameTable_.isFixed(number) || !isInteger(underlying(number->type)))
                return reportUnknownMember(builder_, whole->type, part);
            return bit(whole, std::uint64_t(foldPlace(scope_, use(number, part.span, UseKind::Read))->integer),
                       syntax.span);
        }
        const std::size_t width = part.text.size() > 2 ? std::string_view("XBWDL").find(part.text[1]) : 5;
        if (width > 4 || part.text.size() > 4 || part.text.find_first_not_of("0123456789", 2) != std::string::npos)
            return builder_.error(Code::BadOperand, part.span,
                                  msg("a part of an integer is written as in .%X3 or .%B1"));
        const auto number = std::uint32_t(std::stoi(part.text.substr(2)));
        if (width == 0) return bit(whole, number, syntax.span);
        const Type* type = elementary(TypeKind(std::size_t(TypeKind::Byte) + width - 1));
        if ((number + 1) * type->size > whole->type->size)
            return builder_.error(Code::OutOfRange, part.span, msg("%1 has no part %2", whole->type, part.text));
        Variable& piece = builder_.variable(part.text, part.span, type, Section::Member);
        piece.offset = number * type->size;
        return builder_.member(whole, &piece, syntax.span);
    }

    const Expr* bit(const Expr* whole, std::uint64_t number, Span span) {
        if (failed(whole)) return whole;
        const Type* type = underlying(whole->type);
        if (!isInteger(type))
            return builder_.error(Code::BadOperand, span, msg("%1 has no bits that can be named", type));
        if (number >= type->size * 8U)
            return builder_.error(Code::OutOfRange, span, msg("%1 has bits 0 to %2", type, type->size * 8 - 1));
        Expr* result = builder_.node(ExprKind::Bit, elementary(TypeKind::Bool), span);
        result->integer = static_cast<std::int64_t>(number);
        result->operands = builder_.keep({whole});
        return result;
    }

    const Expr* index(const ast::Expr& syntax, UseKind useKind) {
        const Expr* array = check(syntax.operands[0], nullptr, useKind);
        std::vector<const Expr*> operands;
        operands.reserve(syntax.operands.size());
        operands.push_back(array);
        for (const ast::Expr& subscript : std::span(syntax.operands).subspan(1))
            operands.push_back(checkValue(scope_, subscript));
        if (std::ranges::any_of(operands, failed)) return builder_.invalid(syntax.span);
        const Type* type = array->type;
        if (type->kind != TypeKind::Array)
            return builder_.error(Code::BadOperand, array->span,
                                  msg("%1 is %2, not an array", describePlace(array), type));
        if (operands.size() - 1 != type->dimensions.size())
            return builder_.error(Code::BadOperand, syntax.span,
                                  msg("%1 needs one index for each of its dimensions", type));
        for (std::size_t i = 1; i < operands.size(); ++i) {
            const Expr* subscript = operands[i];
            const Dimension& bounds = type->dimensions[i - 1];
            if (!isInteger(underlying(subscript->type)))
                return builder_.error(Code::TypeMismatch, subscript->span,
                                      msg("an index must be an integer, but this is %1", subscript->type));
            if (isConstant(subscript) && !type->isOpen &&
                (subscript->integer < bounds.low || subscript->integer > bounds.high))
                return builder_.error(Code::OutOfRange, subscript->span,
                                      msg("index %1 is outside %2..%3", subscript->integer, bounds.low, bounds.high));
            operands[i] = builder_.convert(subscript, promoted(underlying(subscript->type)));
        }
        if (type->isOpen)
            for (const Variable* bound : array->variable->bounds) operands.push_back(builder_.use(bound, syntax.span));
        Expr* result = builder_.node(ExprKind::Index, type->element, syntax.span);
        result->operands = builder_.keep<const Expr*>(operands);
        return result;
    }

    const Expr* dereference(const ast::Expr& syntax) {
        const Expr* pointer = checkValue(scope_, syntax.operands[0]);
        if (failed(pointer)) return pointer;
        if (pointer->type->kind != TypeKind::Pointer)
            return builder_.error(Code::BadOperand, pointer->span,
                                  msg("%1 is %2, not a pointer", describePlace(pointer), pointer->type));
        return builder_.dereference(pointer, syntax.span);
    }

    const Expr* unary(const ast::Expr& syntax, const Type* expected) {
        const bool inverts = syntax.op == ast::Operator::Not;
        const Expr* operand = checkValue(scope_, syntax.operands[0], inverts ? expected : nullptr);
        if (inverts && operand->untyped && expected != nullptr && expected->kind == TypeKind::Bool)
            operand = coerce(builder_, operand, expected, [] { return msg("the operand of NOT"); });
        return applyUnary(builder_, static_cast<Operator>(syntax.op), operand, syntax.span);
    }

    const Expr* binary(const ast::Expr& syntax, const Type* expected) {
        const auto op = static_cast<Operator>(syntax.op);
        const bool logic = op >= Operator::And && op <= Operator::Xor;
        // In `Idle = state`, the right side says which enumeration is meant.
        const std::size_t first = op >= Operator::Equal && namesNoVariable(syntax.operands[0]) ? 1 : 0;
        const Expr* sides[2] = {};
        sides[first] = checkValue(scope_, syntax.operands[first], logic ? expected : nullptr);
        const Type* hint = logic ? expected : sides[first]->type->kind == TypeKind::Enum ? sides[first]->type : nullptr;
        sides[1 - first] = checkValue(scope_, syntax.operands[1 - first], hint);
        return applyBinary(builder_, op, sides[0], sides[1], syntax.span);
    }

    const Scope& scope_;
    Builder& builder_;
    NameTable& nameTable_;
};

}  // namespace

const Expr* checkValue(const Scope& scope, const ast::Expr& syntax, const Type* expected) {
    return foldPlace(scope, ExpressionChecker(scope).check(syntax, expected, UseKind::Read));
}

const Expr* checkValueAs(const Scope& scope, const ast::Expr& syntax, const Type* type,
                         const Destination& destination) {
    return coerce(scope.builder, checkValue(scope, syntax, type), type, destination);
}

const Expr* checkPlace(const Scope& scope, const ast::Expr& syntax, UseKind useKind) {
    const Expr* place = ExpressionChecker(scope).check(syntax, nullptr, useKind);
    if (failed(place) || (isPlace(place) && syntax.kind != ast::ExprKind::Call && syntax.kind != ast::ExprKind::Wire))
        return place;
    return scope.builder.error(Code::NotAssignable, syntax.span, msg("a variable is needed here, not a value"));
}

const Expr* checkReference(const Scope& scope, const ast::Expr& syntax, UseKind useKind) {
    const Expr* place = checkPlace(scope, syntax, useKind);
    if (failed(place)) return place;
    if (place->kind == ExprKind::Dereference && place->operands[0]->type->isReference) return place->operands[0];
    return scope.builder.error(Code::TypeMismatch, syntax.span, msg("%1 is not a REFERENCE TO", describePlace(place)));
}

const Expr* checkReferent(const Scope& scope, const ast::Expr& syntax, const Type* reference) {
    Builder& builder = scope.builder;
    if (syntax.kind == ast::ExprKind::Integer && syntax.integer == 0) return builder.integer(reference, 0, syntax.span);
    const Expr* place = checkPlace(scope, syntax, UseKind::Write);
    if (failed(place) || isError(reference)) return builder.invalid(syntax.span);
    if (isSingleBit(place)) return builder.error(Code::BadOperand, syntax.span, msg("a single bit has no address"));
    if (!canStandFor(place->type, reference->element))
        return builder.error(Code::TypeMismatch, syntax.span,
                             reference->isReference ? msg("a %1 cannot refer to %2", reference->name, place->type)
                                                    : msg("a VAR_IN_OUT of type %1 cannot refer to %2",
                                                          reference->element->name, place->type));
    // A reference that is not bound can be passed on.
    const bool viaReference = place->kind == ExprKind::Dereference && place->operands[0]->type->isReference;
    return builder.convert(viaReference ? place->operands[0] : builder.address(place, syntax.span), reference);
}

bool isSingleBit(const Expr* place) {
    return place->kind == ExprKind::Bit ||
           (place->variable != nullptr && place->variable->location && place->variable->location->bit);
}

Message describePlace(const Expr* place) {
    if (place->kind == ExprKind::Dereference && place->operands[0]->type->isReference)
        return describePlace(place->operands[0]);
    if (place->variable != nullptr) return Message::verbatim(inQuotes(place->variable->name));
    if (place->kind == ExprKind::Index) return msg("an element of %1", describePlace(place->operands.front()));
    return place->kind == ExprKind::Bit ? msg("a bit of %1", describePlace(place->operands.front())) : msg("this");
}

}  // namespace bumpless::sem
