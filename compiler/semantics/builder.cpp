#include "compiler/semantics/builder.h"

#include <algorithm>

#include "compiler/semantics/folding.h"
#include "compiler/semantics/limits.h"

namespace bumpless::sem {
namespace {

std::size_t errorsFrom(const std::vector<Diagnostic>& diagnostics, std::ptrdiff_t first) {
    return std::size_t(
        std::ranges::count(diagnostics.begin() + first, diagnostics.end(), Severity::Error, &Diagnostic::severity));
}

}  // namespace

Builder::Builder(Model& model, std::vector<Diagnostic>& diagnostics)
    : model_(model), diagnostics_(diagnostics), errors_(errorsFrom(diagnostics, 0)) {}

const Expr* Builder::error(Code code, Span span, Message message, Message help) {
    ++errors_;
    diagnostics_.push_back({code, Severity::Error, span, std::move(message), std::move(help)});
    return invalid(span);
}

void Builder::conflict(Code code, Span span, Message message, Span other, Message otherLabel) {
    ++errors_;
    diagnostics_.push_back(
        {code, Severity::Error, span, std::move(message), {}, Diagnostic::Related{other, std::move(otherLabel)}});
}

void Builder::warning(Code code, Span span, Message message, Message help) {
    diagnostics_.push_back({code, Severity::Warning, span, std::move(message), std::move(help)});
}

bool Builder::flooded() const { return errors_ > 100; }

bool Builder::hasErrors() {
    ++timesAsked_;
    return errors_ > 0;
}

bool Builder::affordsInitial(std::size_t size, Span span) {
    if (initialSize_ + size <= kMaxInitialSize) {
        initialSize_ += size;
        return true;
    }
    error(Code::TooLarge, span,
          msg("the project's initial values need more than the limit of %1 MiB", kMaxInitialSize >> 20U),
          msg("Leave large arrays at zero, and fill them in the first scan"));
    return false;
}

void Builder::forget(Span span) {
    std::erase_if(diagnostics_, [span](const Diagnostic& diagnostic) { return span.holds(diagnostic.span); });
    errors_ = errorsFrom(diagnostics_, 0);
}

void Builder::rehearse(Span span, const std::function<void()>& work) {
    const auto diagnostics = std::ssize(diagnostics_), references = std::ssize(model_.references);
    work();
    const auto drop = [span](auto& list, std::ptrdiff_t from) {
        list.erase(
            std::remove_if(list.begin() + from, list.end(), [span](auto& item) { return span.holds(item.span); }),
            list.end());
    };
    errors_ -= errorsFrom(diagnostics_, diagnostics);
    drop(diagnostics_, diagnostics);
    errors_ += errorsFrom(diagnostics_, diagnostics);
    drop(model_.references, references);
}

Type& Builder::type(TypeKind kind, std::string name) {
    Type& result = model_.storage.types.emplace_back();
    result.kind = kind;
    result.name = std::move(name);
    return result;
}

const Type* Builder::stringType(TypeKind kind, std::uint32_t length) {
    const Type* standard = elementary(kind);
    if (length == standard->length) return standard;
    Type& result = type(kind, standard->name + "(" + std::to_string(length) + ")");
    result.length = length;
    result.alignment = standard->alignment;
    result.size = (length + 1) * standard->alignment;
    return &result;
}

Type& Builder::pointerTo(const Type* destination) {
    Type& result = type(TypeKind::Pointer, "POINTER TO " + destination->name);
    result.element = destination;
    result.size = result.alignment = kPointerSize;
    return result;
}

Variable& Builder::variable(std::string name, Span span, const Type* type, Section section) {
    Variable& result = model_.storage.variables.emplace_back();
    result.name = std::move(name);
    result.span = span;
    result.type = type;
    result.section = section;
    return result;
}

Expr* Builder::node(ExprKind kind, const Type* type, Span span) {
    static_assert(std::is_trivially_destructible_v<Expr>);
    Expr& result = *new (model_.storage.arena.allocate(sizeof(Expr), alignof(Expr))) Expr;
    result.kind = kind;
    result.type = type;
    result.span = span;
    return &result;
}

Expr* Builder::copy(const Expr* expr) { return &(*node(expr->kind, expr->type, expr->span) = *expr); }

const Expr* Builder::invalid(Span span) { return node(ExprKind::Constant, elementary(TypeKind::Error), span); }

Expr* Builder::integer(const Type* type, std::int64_t value, Span span) {
    Expr* result = node(ExprKind::Constant, type, span);
    result->integer = value;
    return result;
}

const Expr* Builder::boolean(bool value, Span span) { return integer(elementary(TypeKind::Bool), value ? 1 : 0, span); }

const Expr* Builder::use(const Variable* variable, Span span) {
    Expr* result = node(ExprKind::Variable, variable->type, span);
    result->variable = variable;
    return result;
}

const Expr* Builder::member(const Expr* of, const Variable* variable, Span span) {
    Expr* result = node(ExprKind::Member, variable->type, span);
    result->variable = variable;
    result->operands = keep({of});
    return result;
}

const Expr* Builder::address(const Expr* place, Span span) {
    Expr* result = node(ExprKind::Address, &pointerTo(place->type), span);
    result->operands = keep({place});
    return result;
}

const Expr* Builder::dereference(const Expr* pointer, Span span) {
    Expr* result = node(ExprKind::Dereference, pointer->type->element, span);
    result->operands = keep({pointer});
    return result;
}

const Expr* Builder::convert(const Expr* value, const Type* type) {
    if (failed(value) || value->type == type) return value;
    Expr* result = node(ExprKind::Convert, type, value->span);
    result->operands = keep({value});
    fold(*result);
    return result;
}

Expr* Builder::operation(Operator op, const Type* type, std::initializer_list<const Expr*> operands, Span span) {
    Expr* result = node(operands.size() == 1 ? ExprKind::Unary : ExprKind::Binary, type, span);
    result->op = op;
    result->operands = keep(operands);
    fold(*result);
    return result;
}

Expr* Builder::builtin(Builtin function, const Type* type, const std::vector<const Expr*>& operands, Span span) {
    Expr* result = node(ExprKind::Builtin, type, span);
    result->builtin = function;
    result->operands = keep<const Expr*>(operands);
    fold(*result);
    return result;
}

Stmt* Builder::statement(StmtKind kind, Span span) {
    Stmt& result = model_.storage.statements.emplace_back();
    result.kind = kind;
    result.span = span;
    return &result;
}

const Stmt* Builder::assign(const Expr* destination, const Expr* value, Span span) {
    Stmt* result = statement(StmtKind::Assign, span);
    result->destination = destination;
    result->value = value;
    return result;
}

const Stmt* Builder::branch(const Expr* condition, Body then, Body otherwise, Span span) {
    Stmt* result = statement(StmtKind::If, span);
    result->branches.push_back({condition, {}, std::move(then)});
    result->otherwise = std::move(otherwise);
    return result;
}

}  // namespace bumpless::sem
