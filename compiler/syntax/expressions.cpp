#include <algorithm>

#include "compiler/syntax/cursor.h"
#include "compiler/syntax/limits.h"
#include "compiler/syntax/literal.h"

namespace bumpless {
namespace {

using ast::Expr;
using ast::ExprKind;
using ast::Operator;

struct Infix {
    std::string_view word;
    Operator op;
    int rank;
};

constexpr int kUnaryRank = 8;
constexpr Infix kInfixes[] = {
    {"OR", Operator::Or, 1},     {"OR_ELSE", Operator::OrElse, 1},   {"XOR", Operator::Xor, 2},
    {"AND", Operator::And, 3},   {"AND_THEN", Operator::AndThen, 3}, {"&", Operator::And, 3},
    {"=", Operator::Equal, 4},   {"<>", Operator::NotEqual, 4},      {"<", Operator::Less, 5},
    {">", Operator::Greater, 5}, {"<=", Operator::LessEqual, 5},     {">=", Operator::GreaterEqual, 5},
    {"+", Operator::Add, 6},     {"-", Operator::Subtract, 6},       {"*", Operator::Multiply, 7},
    {"/", Operator::Divide, 7},  {"MOD", Operator::Modulo, 7},       {"**", Operator::Power, kUnaryRank},
};

Expr around(ExprKind kind, Expr&& first, std::size_t operands = 1) {
    Expr outer;
    outer.operands.reserve(operands);
    outer.kind = kind;
    outer.span = first.span;
    outer.operands.push_back(std::move(first));
    return outer;
}

/// Ends a node that has children. Later passes recurse over the tree, so its height is limited.
void finish(Cursor& in, Expr& expr) {
    expr.span = in.from(expr.span);
    for (const Expr& operand : expr.operands) expr.height = std::max(expr.height, operand.height);
    for (const ast::Argument& argument : expr.arguments()) expr.height = std::max(expr.height, argument.value.height);
    if (++expr.height > kMaxExpressionHeight)
        in.exceed(msg("the expression chains more than the limit of 1,000 operations"));
}

Expr parsePrimary(Cursor& in) {
    const Token& token = in.peek();
    Expr expr;
    expr.span = token.span;
    if (in.take("(")) {
        expr = parseExpression(in);
        in.expect(")");
        expr.span = in.from(token.span);
        return expr;
    }
    const bool operatorAsFunction = in.atAny({"AND", "OR", "XOR", "MOD", "NOT"}) && in.peek(1).is("(");
    if (token.kind == TokenKind::Name || token.kind == TokenKind::Address || operatorAsFunction) {
        expr.kind = token.kind == TokenKind::Address ? ExprKind::Address : ExprKind::Name;
        expr.text = token.text;
    } else if (token.kind == TokenKind::Number || token.kind == TokenKind::String ||
               token.kind == TokenKind::Prefixed || in.atAny({"TRUE", "FALSE"})) {
        if (Message problem = readLiteral(token.text, expr); !problem.empty()) {
            in.report(Code::BadLiteral, token.span, std::move(problem));
            expr.kind = ExprKind::Error;
        }
    } else {
        in.fail(msg("a value"));
    }
    in.advance();
    return expr;
}

Expr parseRank(Cursor& in, int lowest);

/// A sign binds less tightly than **, so -2 ** 2 is -4.
Expr parseUnary(Cursor& in, bool exponent) {
    const Span start = in.peek().span;
    const bool formalCall = in.peek(1).is("(") && in.peek(3).is(":=");
    if (!in.atAny({"-", "+", "NOT"}) || formalCall) return parsePostfix(in);
    const Cursor::Level level(in);
    const std::string_view word = in.advance().text;
    Expr operand = exponent ? parseUnary(in, true) : parseRank(in, kUnaryRank);
    if (word == "+") return operand;
    Expr expr = around(ExprKind::Unary, std::move(operand));
    expr.op = word == "-" ? Operator::Negate : Operator::Not;
    expr.span = start;
    finish(in, expr);
    return expr;
}

Expr parseRank(Cursor& in, int lowest) {
    Expr left = parseUnary(in, lowest > kUnaryRank);
    for (;;) {
        if (in.atAny({";", ")", ","})) return left;
        const Infix* infix = std::ranges::find_if(kInfixes, [&](const Infix& each) { return in.at(each.word); });
        if (infix == std::end(kInfixes) || infix->rank < lowest) return left;
        in.advance();
        Expr expr = around(ExprKind::Binary, std::move(left), 2);
        expr.op = infix->op;
        expr.operands.push_back(parseRank(in, infix->rank + 1));
        finish(in, expr);
        left = std::move(expr);
    }
}

Expr parseArrayElement(Cursor& in) {
    const bool repeated = in.peek().kind == TokenKind::Number && in.peek(1).is("(");
    if (!repeated) return parseInitialValue(in);
    const Cursor::Level level(in);
    Expr expr = around(ExprKind::Repeat, parsePrimary(in));
    in.expect("(");
    while (!in.take(")")) {
        if (expr.operands.size() > 1) in.expect(",");
        expr.operands.push_back(parseArrayElement(in));
    }
    finish(in, expr);
    return expr;
}

}  // namespace

Expr parseExpression(Cursor& in) {
    const Cursor::Level level(in);
    return parseRank(in, 0);
}

Expr parsePostfix(Cursor& in) {
    Expr expr = parsePrimary(in);
    while (expr.kind >= ExprKind::Name && in.atAny({".", "[", "^", "("})) {
        const std::string_view symbol = in.advance().text;
        expr = around(ExprKind::Dereference, std::move(expr), symbol == "[" ? 2 : 1);
        if (symbol == "(") {
            expr.kind = ExprKind::Call;
            expr.details.edit().arguments = parseArguments(in);
        } else if (symbol == "[") {
            expr.kind = ExprKind::Index;
            do {
                expr.operands.push_back(parseExpression(in));
            } while (in.take(","));
            in.expect("]");
        } else if (symbol == "." && in.peek().kind == TokenKind::Number) {
            expr.kind = ExprKind::Bit;
            expr.integer = parsePrimary(in).integer;
        } else if (symbol == "." && in.peek().kind == TokenKind::Address) {
            expr.kind = ExprKind::Member;
            expr.details.edit().name = {upperCase(in.peek().text), in.peek().span};
            in.advance();
        } else if (symbol == ".") {
            expr.kind = ExprKind::Member;
            expr.details.edit().name = in.name(phrase("a member's name"));
        }
        finish(in, expr);
    }
    return expr;
}

std::vector<ast::Argument> parseArguments(Cursor& in) {
    std::vector<ast::Argument> arguments;
    while (!in.at(")")) {
        ast::Argument argument;
        argument.negated = in.peek(2).is("=>") && in.take("NOT");
        if (in.peek(1).is(":=") || in.peek(1).is("=>")) {
            argument.name = in.name(phrase("a parameter's name"));
            argument.output = in.advance().is("=>");
        }
        // Vendors' editors leave unconnected parameters empty.
        if (argument.name.text.empty() || !in.atAny({",", ")"})) {
            argument.value = parseExpression(in);
            arguments.push_back(std::move(argument));
        }
        if (!in.take(",")) break;
    }
    in.expect(")");
    arguments.shrink_to_fit();
    return arguments;
}

Expr parseInitialValue(Cursor& in) {
    const Cursor::Level level(in);
    Expr expr;
    expr.span = in.peek().span;
    if (in.take("[")) {
        expr.kind = ExprKind::ArrayInit;
        do {
            expr.operands.push_back(parseArrayElement(in));
        } while (in.take(","));
        in.expect("]");
    } else if (in.peek(2).is(":=") && in.take("(")) {
        expr.kind = ExprKind::StructInit;
        do {
            ast::Argument& member = expr.details.edit().arguments.emplace_back();
            member.name = in.name(phrase("a member's name"));
            in.expect(":=");
            member.value = parseDeclaredValue(in);
        } while (in.take(","));
        in.expect(")");
    } else {
        return parseExpression(in);
    }
    finish(in, expr);
    return expr;
}

Expr parseDeclaredValue(Cursor& in) {
    // In a structure's initialiser, the list ends where the next member starts.
    const auto continues = [&] { return in.at(",") && !in.peek(2).is(":="); };
    Expr first = parseArrayElement(in);
    if (first.kind != ExprKind::Repeat && !continues()) return first;
    Expr list = around(ExprKind::ArrayInit, std::move(first));
    while (continues() && in.take(",")) list.operands.push_back(parseArrayElement(in));
    finish(in, list);
    return list;
}

ast::Range parseRange(Cursor& in) {
    ast::Range range{parseExpression(in), {}};
    if (in.take("..")) range.high = parseExpression(in);
    return range;
}

}  // namespace bumpless
