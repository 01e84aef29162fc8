#include "compiler/semantics/bodies/literals.h"

#include "compiler/semantics/bodies/coercion.h"
#include "compiler/semantics/folding.h"
#include "compiler/semantics/limits.h"

namespace bumpless::sem {
namespace {

const Expr* withoutPrefix(Builder& builder, const ast::Expr& syntax) {
    const std::uint64_t digits = syntax.kind == ast::ExprKind::Real ? 0 : syntax.integer;
    const auto number = static_cast<std::int64_t>(syntax.negative ? 0 - digits : digits);
    if (syntax.kind == ast::ExprKind::Bool) return builder.boolean(number != 0, syntax.span);
    if (syntax.kind == ast::ExprKind::Temporal)
        return builder.integer(findElementary(syntax.prefix()), number, syntax.span);
    if (syntax.kind == ast::ExprKind::Integer || syntax.kind == ast::ExprKind::Real) {
        const TypeKind kind = syntax.kind == ast::ExprKind::Real ? TypeKind::Lreal
                              : number < 0 && !syntax.negative   ? TypeKind::Ulint
                                                                 : TypeKind::Lint;
        Expr* result = builder.integer(elementary(kind), number, syntax.span);
        result->real = syntax.negative ? -syntax.real() : syntax.real();
        result->untyped = true;
        return result;
    }
    const bool wide = syntax.kind == ast::ExprKind::Wstring;
    const std::size_t length = syntax.text.size() / (wide ? 2 : 1);
    if (length > kMaxStringLength)
        return builder.error(Code::TooLarge, syntax.span,
                             msg("a string holds at most %1 characters", kMaxStringLength));
    Expr* result = builder.node(
        ExprKind::Constant,
        builder.stringType(wide ? TypeKind::Wstring : TypeKind::String, static_cast<std::uint32_t>(length)),
        syntax.span);
    result->text = builder.keep(syntax.text);
    return result;
}

}  // namespace

const Expr* checkLiteral(const Scope& scope, const ast::Expr& syntax) {
    Builder& builder = scope.builder;
    const Expr* value = withoutPrefix(builder, syntax);
    if (syntax.prefix().empty() || failed(value)) return value;
    const Type* type = findElementary(syntax.prefix());
    if (type == nullptr) {
        const Shape* shape = scope.nameTable.findType(scope, {syntax.prefix(), syntax.span});
        if (shape == nullptr)
            return builder.error(Code::UnknownType, syntax.span, msg("%1 is not a type", inQuotes(syntax.prefix())));
        type = shape->type;
    }
    if (syntax.kind == ast::ExprKind::Integer && (isInteger(type) || isCharacter(type))) {
        if (!fits(*value, type))
            return builder.error(Code::OutOfRange, syntax.span, msg("this number is beyond the range of %1", type));
        return builder.integer(type, value->integer, syntax.span);
    }
    Expr* typed = builder.copy(coerce(builder, value, type, [] { return msg("the prefix"); }));
    typed->untyped = false;
    return typed;
}

}  // namespace bumpless::sem
