#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "compiler/semantics/model.h"
#include "compiler/syntax/diagnostic.h"
#include "runtime/core/message.h"

namespace bumpless::sem {

inline constexpr std::uint32_t kPointerSize = 4;

/// Makes the nodes of a Model, folding constants, and collects diagnostics. It checks nothing itself.
class Builder {
public:
    Builder(Model& model, std::vector<Diagnostic>& diagnostics);

    Model& model() { return model_; }

    /// Returns an expression of the error type, which silences further diagnostics about it.
    const Expr* error(Code code, Span span, Message message, Message help = {});
    /// An error that involves a second place.
    void conflict(Code code, Span span, Message message, Span other, Message otherLabel);
    void warning(Code code, Span span, Message message, Message help = {});
    /// Whether there have been so many errors that searching for hints is no longer worth its time.
    bool flooded() const;
    bool hasErrors();
    /// How often that was asked. Work that did not ask gives the same result whatever is wrong elsewhere.
    std::size_t timesAskedForErrors() const { return timesAsked_; }
    const std::vector<Diagnostic>& diagnostics() const { return diagnostics_; }

    /// Counts bytes of initial values against their limit. If they do not fit, that is an error at `span`.
    bool affordsInitial(std::size_t size, Span span);

    /// Runs `work`, then forgets the diagnostics and references that it made within `span`.
    void rehearse(Span span, const std::function<void()>& work);

    /// Drops all diagnostics within `span`.
    void forget(Span span);

    Type& type(TypeKind kind, std::string name);
    const Type* stringType(TypeKind kind, std::uint32_t length);
    Type& pointerTo(const Type* destination);
    Variable& variable(std::string name, Span span, const Type* type, Section section);

    /// A copy that lasts as long as the model.
    template <class T>
    std::span<const T> keep(std::span<const T> items) {
        T* kept = std::pmr::polymorphic_allocator<T>(&model_.storage.arena).allocate(items.size());
        return {kept, std::uninitialized_copy(items.begin(), items.end(), kept)};
    }
    std::string_view keep(std::string_view text) { return {keep(std::span<const char>(text)).data(), text.size()}; }
    std::span<const Expr* const> keep(std::initializer_list<const Expr*> operands) {
        return keep(std::span<const Expr* const>(operands));
    }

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
    Expr* operation(Operator op, const Type* type, std::initializer_list<const Expr*> operands, Span span);
    Expr* builtin(Builtin function, const Type* type, const std::vector<const Expr*>& operands, Span span);

    Stmt* statement(StmtKind kind, Span span);
    const Stmt* assign(const Expr* destination, const Expr* value, Span span);
    const Stmt* branch(const Expr* condition, Body then, Body otherwise, Span span);

private:
    Model& model_;
    std::vector<Diagnostic>& diagnostics_;
    std::size_t errors_ = 0, timesAsked_ = 0;
    std::uint64_t initialSize_ = 0;
};

inline bool failed(const Expr* expr) { return isError(expr->type); }
/// Whether it is a hidden constant, such as those made for an argument that needs an address.
inline bool holdsArgument(const Variable& variable) { return variable.constant && variable.name.starts_with("__"); }
inline std::string inQuotes(const std::string& name) { return "'" + name + "'"; }

}  // namespace bumpless::sem
