#include "compiler/semantics/bodies/wires.h"

#include "compiler/semantics/bodies/coercion.h"
#include "compiler/semantics/bodies/statements.h"
#include "compiler/semantics/folding.h"

namespace bumpless::sem {
namespace {

bool isInferring(const Scope& scope) { return scope.usage == nullptr; }

}  // namespace

void inferWires(const Scope& scope) {
    PouEntry& entry = *scope.pou;
    scope.builder.rehearse(entry.syntax->span, [&] {
        // A loop starts from a guess, and a second round brings it to the type that the rest of the loop gives.
        for (int round = 0; round < (entry.syntax->loops ? 2 : 1); ++round) {
            checkBody(scope, entry.syntax->body);
            for (const ast::Action& action : entry.syntax->actions) checkBody(scope, action.body);
        }
    });
}

bool isWireKnown(const Scope& scope, const ast::Expr& wire) { return scope.pou->wires.contains(wire.text); }

const Expr* readWire(const Scope& scope, const ast::Expr& wire) {
    Builder& builder = scope.builder;
    const auto found = scope.pou->wires.find(wire.text);
    if (found == scope.pou->wires.end()) {
        if (!isInferring(scope))
            return builder.hasErrors() ? builder.invalid(wire.span)
                                       : builder.error(Code::BadDiagram, wire.span, msg("this wire carries no value"));
        Expr* guess = builder.integer(elementary(TypeKind::Lint), 0, wire.span);
        guess->untyped = true;
        return guess;
    }
    const auto& [variable, value, isFixed] = found->second;
    Expr* result = builder.copy(isFixed ? value : builder.use(variable, wire.span));
    result->span = wire.span;
    result->untyped = value->untyped;
    result->nominal = value->nominal;
    return result;
}

const Stmt* driveWire(const Scope& scope, const ast::Expr& wire, const Expr* value, bool always) {
    Builder& builder = scope.builder;
    auto& wires = scope.pou->wires;
    if (isInferring(scope) && !failed(value))
        wires[wire.text] = {&builder.variable(wire.text, wire.span, value->type, Section::Local), value};
    const auto found = wires.find(wire.text);
    if (found == wires.end()) {
        if (!failed(value) || !builder.hasErrors())
            builder.error(Code::BadDiagram, wire.span, msg("the type of this output cannot be worked out"),
                          msg("Put its inputs into variables first"));
        return builder.statement(StmtKind::Return, wire.span);
    }
    Wire& known = found->second;
    const Type* type = known.variable->type;
    known.isFixed = always && isConstant(value) && value->type == type && !scope.pou->syntax->loops;
    if (known.isFixed) known.value = value;
    const bool numbers = isNumber(type) && isNumber(value->type);
    return builder.assign(
        builder.use(known.variable, wire.span),
        numbers ? builder.convert(value, type) : coerce(builder, value, type, [] { return msg("this wire"); }),
        wire.span);
}

}  // namespace bumpless::sem
