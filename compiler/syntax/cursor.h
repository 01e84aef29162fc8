#pragma once

// The parser's position among the tokens, and its ways to report and recover.

#include <initializer_list>

#include "compiler/syntax/ast.h"
#include "compiler/syntax/lexer.h"

namespace bumpless {

/// Unwinds to the statement or declaration at which parsing can go on. It has been reported already.
struct Unparsable {};

class Cursor {
public:
    using Words = std::initializer_list<std::string_view>;

    Cursor(std::string_view text, std::uint32_t file, std::vector<Diagnostic>& diagnostics);
    /// Its spans are those in the fragment's file.
    Cursor(const Fragment& fragment, std::uint32_t file, std::vector<Diagnostic>& diagnostics);

    const Token& peek(std::size_t ahead = 0) const;
    const Token& advance();
    std::size_t position() const { return position_; }
    bool atEnd() const { return peek().kind == TokenKind::End; }
    bool at(std::string_view word) const { return peek().upper == word; }
    bool atAny(Words words) const;
    /// At the start or the end of a POU, a list of types or a configuration, or at the end of the file.
    bool atUnitBoundary() const;
    /// At a word that is no keyword, but starts something when a name follows, as in ACTION Reset.
    bool atHeading(Words words) const { return atAny(words) && peek(1).kind == TokenKind::Name; }
    bool atLineStart() const;
    bool take(std::string_view word);
    void expect(std::string_view word);
    /// Reports a missing word, and goes on as if it were there.
    void assume(std::string_view word);
    ast::Name name(const std::string& what);
    /// From `start` through the last token taken.
    Span from(Span start) const;

    void report(Code code, Span span, std::string message);
    /// `feature` is in the plural.
    [[noreturn]] void refuse(const std::string& feature);
    void reportExpected(const std::string& what);
    [[noreturn]] void fail(const std::string& expected);
    /// Reports a limit and gives up on the file.
    [[noreturn]] void exceed(const std::string& message);

    /// The comments and pragmas between the last token taken and the next.
    std::vector<const Token*> trivia() const;
    /// Whether no line ends between the last token taken and this one.
    bool isOnThisLine(const Token& token) const;

    /// Counts one level of nesting while it lives.
    class Level {
    public:
        explicit Level(Cursor& cursor);
        Level(const Level&) = delete;
        Level& operator=(const Level&) = delete;
        ~Level() { --cursor_.depth_; }

    private:
        Cursor& cursor_;
    };

private:
    Span previous() const { return position_ > 0 ? tokens_.code[position_ - 1].span : Span{}; }

    std::string_view text_;
    std::vector<Diagnostic>& diagnostics_;
    Tokens tokens_;
    std::size_t position_ = 0;
    std::optional<std::size_t> reportedAt_;
    int depth_ = 0;
};

ast::Expr parseExpression(Cursor& in);
/// Also array and structure initialisers.
ast::Expr parseInitialValue(Cursor& in);
/// Also a list of elements without brackets, as CoDeSys 2.3 writes it.
ast::Expr parseDeclaredValue(Cursor& in);
/// A variable or a call, without operators.
ast::Expr parsePostfix(Cursor& in);
/// After the opening bracket, through the closing one.
std::vector<ast::Argument> parseArguments(Cursor& in);
ast::Range parseRange(Cursor& in);
ast::Body parseBody(Cursor& in);
ast::Type parseType(Cursor& in);
/// Up to and including `end`.
std::vector<ast::Declaration> parseDeclarations(Cursor& in, std::string_view end);
std::optional<ast::VariableBlock> parseVariableBlock(Cursor& in);
/// After VAR_CONFIG, through END_VAR.
void parseSettings(Cursor& in, std::vector<ast::Setting>& settings);
/// A comment's text without its delimiters.
std::string commentText(const Token& comment);

}  // namespace bumpless
