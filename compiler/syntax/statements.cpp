#include "compiler/syntax/cursor.h"

namespace bumpless {
namespace {

using ast::Stmt;
using ast::StmtKind;

bool atBlockEnd(const Cursor& in) { return in.atAny({"END_IF", "END_CASE", "END_FOR", "END_WHILE", "END_REPEAT"}); }
bool atBodyEnd(const Cursor& in) {
    return (in.peek().kind == TokenKind::Keyword && (atBlockEnd(in) || in.atAny({"ELSIF", "ELSE", "UNTIL"}))) ||
           in.atUnitBoundary();
}
bool atStatementKeyword(const Cursor& in) { return in.atAny({"IF", "CASE", "FOR", "WHILE", "REPEAT"}); }

bool atCaseLabel(Cursor& in) {
    if (in.peek().kind == TokenKind::Keyword && !in.atAny({"TRUE", "FALSE"})) return false;
    for (std::size_t ahead = 0;; ++ahead) {
        const Token& token = in.look(ahead);
        if (token.is(":")) return true;
        if (token.is(":=") || token.is(";") || token.kind == TokenKind::End) return false;
    }
}

class StatementParser {
public:
    explicit StatementParser(Cursor& in) : in_(in) {}

    ast::Body body(bool inCase = false) {
        const Cursor::Level level(in_);
        ast::Body statements;
        while (!atBodyEnd(in_) && !(inCase && atCaseLabel(in_))) {
            if (in_.take(";")) continue;
            const std::size_t start = in_.position();
            try {
                statements.push_back(statement());
            } catch (const Unparsable&) {
                if (in_.position() == start) in_.advance();
                while (!atBodyEnd(in_) && !atStatementKeyword(in_) && !in_.take(";")) in_.advance();
            }
        }
        statements.shrink_to_fit();
        return statements;
    }

private:
    /// Runs `parse`, then takes `word`. An error here does not cost the statement its body and its end.
    void heading(std::string_view word, auto parse) {
        try {
            parse();
            in_.assume(word);
        } catch (const Unparsable&) {
            while (!atBodyEnd(in_) && !atStatementKeyword(in_) && !in_.at(";") && !in_.take(word)) in_.advance();
        }
    }

    void close(std::string_view word) {
        if (in_.take(word)) return;
        in_.reportMissing(word);
        if (atBlockEnd(in_)) in_.advance();
    }

    void ifStatement(Stmt& stmt) {
        stmt.kind = StmtKind::If;
        do {
            ast::Branch& branch = stmt.branches.emplace_back();
            heading("THEN", [&] { branch.condition = parseExpression(in_); });
            branch.body = body();
        } while (in_.take("ELSIF"));
        if (in_.take("ELSE")) stmt.otherwise = body();
        stmt.branches.shrink_to_fit();
        close("END_IF");
    }

    void caseStatement(Stmt& stmt) {
        stmt.kind = StmtKind::Case;
        heading("OF", [&] { stmt.value = parseExpression(in_); });
        while (!atBodyEnd(in_)) {
            ast::Branch& branch = stmt.branches.emplace_back();
            heading(":", [&] {
                do {
                    branch.labels.push_back(parseRange(in_));
                } while (in_.take(","));
            });
            branch.body = body(true);
        }
        if (in_.take("ELSE")) {
            in_.take(":");
            stmt.otherwise = body();
        }
        close("END_CASE");
    }

    void forStatement(Stmt& stmt) {
        stmt.kind = StmtKind::For;
        stmt.limit = ast::Expr{};
        heading("DO", [&] {
            stmt.destination = parsePostfix(in_);
            in_.expect(":=");
            stmt.value = parseExpression(in_);
            in_.expect("TO");
            stmt.limit = parseExpression(in_);
            if (in_.take("BY")) stmt.step = parseExpression(in_);
        });
        stmt.body = body();
        close("END_FOR");
    }

    void assignmentOrCall(Stmt& stmt) {
        if (in_.peek().kind != TokenKind::Name && in_.peek().kind != TokenKind::Address) in_.fail(msg("a statement"));
        ast::Expr first = parsePostfix(in_);
        if (first.kind == ast::ExprKind::Call && !in_.at(":=")) {
            stmt.value = std::move(first);
            return;
        }
        if (in_.atAny({"S", "R"}) && in_.peek(1).is("=")) return latch(stmt, std::move(first));
        stmt.kind = in_.take("REF") ? StmtKind::Bind : StmtKind::Assign;
        in_.expect(stmt.kind == StmtKind::Bind ? "=" : ":=");
        stmt.destination = std::move(first);
        assignedValue(stmt);
    }

    void assignedValue(Stmt& stmt) {
        stmt.value = parseExpression(in_);
        if (in_.atLineStart() || !in_.take(":=")) return;
        const Cursor::Level level(in_);
        Stmt& inner = stmt.body.emplace_back();
        inner.kind = StmtKind::Assign;
        inner.destination = stmt.value;
        assignedValue(inner);
        inner.span = in_.from(inner.destination.span);
    }

    /// `x S= condition` sets x, and `x R= condition` resets it.
    void latch(Stmt& stmt, ast::Expr destination) {
        const Token& word = in_.advance();
        in_.advance();
        stmt = ast::latching(std::move(destination), word.is("S"), parseExpression(in_));
    }

    void simpleStatement(Stmt& stmt) {
        if (in_.take("EXIT"))
            stmt.kind = StmtKind::Exit;
        else if (in_.take("CONTINUE"))
            stmt.kind = StmtKind::Continue;
        else if (in_.take("RETURN"))
            stmt.kind = StmtKind::Return;
        else
            assignmentOrCall(stmt);
        stmt.span = in_.from(stmt.span);
        in_.atLineStart() ? in_.assume(";") : in_.expect(";");
    }

    Stmt statement() {
        Stmt stmt;
        stmt.span = in_.peek().span;
        if (in_.peek().kind != TokenKind::Keyword) {
            simpleStatement(stmt);
        } else if (in_.take("IF")) {
            ifStatement(stmt);
        } else if (in_.take("CASE")) {
            caseStatement(stmt);
        } else if (in_.take("FOR")) {
            forStatement(stmt);
        } else if (in_.take("WHILE")) {
            stmt.kind = StmtKind::While;
            heading("DO", [&] { stmt.value = parseExpression(in_); });
            stmt.body = body();
            close("END_WHILE");
        } else if (in_.take("REPEAT")) {
            stmt.kind = StmtKind::Repeat;
            stmt.body = body();
            heading("END_REPEAT", [&] {
                in_.expect("UNTIL");
                stmt.value = parseExpression(in_);
                in_.take(";");
            });
        } else {
            simpleStatement(stmt);
        }
        return stmt;
    }

    Cursor& in_;
};

}  // namespace

ast::Body parseBody(Cursor& in) {
    ast::Body body = StatementParser(in).body();
    while (!in.atUnitBoundary()) {
        in.report(Code::Syntax, in.peek().span, msg("'%1' belongs to no open statement", in.peek().text));
        in.advance();
        for (Stmt& stmt : StatementParser(in).body()) body.push_back(std::move(stmt));
    }
    return body;
}

}  // namespace bumpless
