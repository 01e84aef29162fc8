#pragma once

#include <functional>
#include <string>
#include <vector>

#include "compiler/semantics/model.h"
#include "compiler/syntax/diagnostic.h"

namespace bumpless::sem {

inline constexpr std::uint32_t kPointerSize = 4;

/// Makes the nodes of a Model, folding constants, and collects diagnostics. It checks nothing itself.
class Builder {
public:
    Builder(Model& model, std::vector<Diagnostic>& diagnostics) : model_(model), diagnostics_(diagnostics) {}

    Model& model() { return model_; }

    /// Returns an expression of the error type, which silences further diagnostics about it.
    const Expr* error(Code code, Span span, std::string message, std::string help = {});
    /// An error that involves a second place.
    void conflict(Code code, Span span, std::string message, Span other, std::string otherLabel);
    void warning(Code code, Span span, std::string message, std::string help = {});
    /// Whether there have been so many diagnostics that searching for hints is no longer worth its time.
    bool flooded() const;
    bool hasErrors() const;

    /// Runs `work`, then forgets the diagnostics and references that it made within `span`.
    void rehearse(Span span, const std::function<void()>& work);

    /// Drops all diagnostics within `span`.
    void forget(Span span);

    Type& type(TypeKind kind, std::string name);
    const Type* stringType(TypeKind kind, std::uint32_t length);
    Type& pointerTo(const Type* target);
    Variable& variable(std::string name, Span span, const Type* type, Section section);

    Expr* node(ExprKind kind, const Type* type, Span span);
    Expr* copy(const Expr* expr);
    const Expr* invalid(Span span);
    Expr* integer(const Type* type, std::int64_t value, Span span);
    const Expr* boolean(bool value, Span span);
    const Expr* use(const Variable* variable, Span span);
    const Expr* member(const Expr* of, const Variable* variable, Span span);
    const Expr* address(const Expr* place, Span span);
    const Expr* dereference(const Expr* pointer, Span span);
    /// The same stored number as another type; see ExprKind::Convert.
    const Expr* convert(const Expr* value, const Type* type);
    Expr* operation(Operator op, const Type* type, std::vector<const Expr*> operands, Span span);
    Expr* builtin(Builtin function, const Type* type, std::vector<const Expr*> operands, Span span);

    Stmt* statement(StmtKind kind, Span span);
    const Stmt* assign(const Expr* target, const Expr* value, Span span);
    const Stmt* branch(const Expr* condition, Body then, Body otherwise, Span span);

private:
    Model& model_;
    std::vector<Diagnostic>& diagnostics_;
};

inline bool failed(const Expr* expr) { return isError(expr->type); }
inline std::string quoted(const std::string& name) { return "'" + name + "'"; }

}  // namespace bumpless::sem
