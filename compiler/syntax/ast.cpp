#include "compiler/syntax/ast.h"

namespace bumpless::ast {
namespace {

const Details kNoDetails{};

}  // namespace

const Name& Expr::name() const { return (details ? *details : kNoDetails).name; }

const std::vector<Argument>& Expr::arguments() const { return (details ? *details : kNoDetails).arguments; }

Stmt latching(Expr destination, bool value, Expr condition) {
    Stmt choice;
    choice.kind = StmtKind::If;
    Branch& branch = choice.branches.emplace_back();
    branch.condition = std::move(condition);
    Stmt& assignment = branch.body.emplace_back();
    assignment.kind = StmtKind::Assign;
    assignment.value.kind = ExprKind::Bool;
    assignment.value.integer = value;
    choice.span = assignment.span = assignment.value.span = destination.span;
    assignment.destination = std::move(destination);
    return choice;
}

}  // namespace bumpless::ast
