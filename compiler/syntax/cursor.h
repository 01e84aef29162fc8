#pragma once

// The parser's position among the tokens, and its ways to report and recover.

#include <array>
#include <deque>
#include <initializer_list>

#include "compiler/syntax/ast.h"
#include "compiler/syntax/lexer.h"
#include "runtime/core/message.h"

namespace bumpless {

/// Unwinds to the statement or declaration at which parsing can go on. It has been reported already.
struct Unparsable {};

class Cursor {
public:
    using Words = std::initializer_list<std::string_view>;

    Cursor(std::string_view text, std::uint32_t file, std::vector<Diagnostic>& diagnostics);
    /// Its spans are those in the fragment's file.
    Cursor(const Fragment& fragment, std::uint32_t file, std::vector<Diagnostic>& diagnostics);

    Cursor(const Cursor&) = delete;
    Cursor& operator=(const Cursor&) = delete;

    /// At most three ahead. Tokens are made only when they are needed, so a refusal does not wait for a whole file.
    const Token& peek(std::size_t ahead = 0) const { return *window_[ahead]; }
    /// Any number ahead.
    const Token& look(std::size_t ahead);
    const Token& advance();
    std::size_t position() const { return position_; }
    bool atEnd() const { return peek().kind == TokenKind::End; }
    bool at(std::string_view word) const { return peek().is(word); }
    bool atAny(Words words) const {
        for (const std::string_view word : words)
            if (at(word)) return true;
        return false;
    }
    /// At the start or the end of a POU, a list of types or a configuration, or at the end of the file.
    bool atUnitBoundary() const;
    /// At a word that is no keyword, but starts something when a name follows, as in ACTION Reset.
    bool atHeading(Words words) const { return peek(1).kind == TokenKind::Name && atAny(words); }
    bool atLineStart() const;
    bool take(std::string_view word) {
        if (!at(word)) return false;
        advance();
        return true;
    }
    void expect(std::string_view word);
    /// Reports a missing word, and goes on as if it were there.
    void assume(std::string_view word);
    ast::Name name(Phrase what);
    /// From `start` through the last token taken.
    Span from(Span start) const;

    void report(Code code, Span span, Message message);
    /// `feature` is in the plural.
    [[noreturn]] void refuse(const Message& feature);
    void reportExpected(const Message& what);
    /// The same for a keyword or punctuation.
    void reportMissing(std::string_view word);
    [[noreturn]] void fail(const Message& expected);
    [[noreturn]] void failWithout(std::string_view word);
    /// Reports a limit and gives up on the file.
    [[noreturn]] void exceed(const Message& message);

    /// The comments and pragmas between the last token taken and the next.
    std::vector<const Token*> trivia() const;
    /// Whether no line ends between the last token taken and this one.
    bool isOnThisLine(const Token& token) const;

    /// Frees the tokens before the last one taken. Until then, references to them stay valid.
    void release();
    /// See Lexer::reach.
    std::uint32_t reach() const { return lexer_.reach(); }
    /// Set by a unit that may belong to one in front of the text.
    bool reachesBack = false;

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
    Cursor(std::string_view text, const Fragment* fragment, std::uint32_t file, std::vector<Diagnostic>& diagnostics);
    Span previous() const { return previous_ != nullptr ? previous_->span : Span{}; }
    void reportExpected(const Message& what, bool missedBefore);
    void lex();
    void giveUp();

    std::string_view text_;
    const Fragment* fragment_;
    std::vector<Diagnostic>& diagnostics_;
    Lexer lexer_;
    std::deque<Token> code_, trivia_;
    std::array<const Token*, 4> window_{};
    const Token* previous_ = nullptr;
    std::size_t position_ = 0, released_ = 0;
    unsigned reported_ = 0;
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
