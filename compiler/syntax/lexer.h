#pragma once

#include <span>

#include "compiler/syntax/diagnostic.h"
#include "runtime/core/message.h"

namespace bumpless {

enum class TokenKind : std::uint8_t { End, Name, Keyword, Symbol, Number, String, Prefixed, Address, Comment, Pragma };

struct Token {
    TokenKind kind = TokenKind::End;
    Span span;
    std::string_view text;

    /// Whether it is this name, keyword or symbol, which is given in capitals.
    bool is(std::string_view word) const { return equalsIgnoringCase(text, word); }
    bool isTrivia() const { return kind == TokenKind::Comment || kind == TokenKind::Pragma; }
    /// Of a name, keyword or symbol; otherwise empty.
    std::string upper() const;
};

struct Tokens {
    std::vector<Token> code;                ///< ends with End
    std::vector<Token> trivia;              ///< comments and pragmas
    std::optional<std::uint32_t> unclosed;  ///< where one starts that is never closed
};

/// Words such as ON, WITH, TASK and RETAIN are not among them: they count only in their own place.
std::span<const std::string_view> keywords();

/// A Prefixed token is all of INT#-7, T#1s or Mode#Idle; the parser works out what literals mean.
class Lexer {
public:
    Lexer(std::string_view text, std::uint32_t file, std::vector<Diagnostic>& diagnostics)
        : text_(text), file_(file), diagnostics_(diagnostics) {}

    /// Code or trivia; after the last, End.
    Token next();
    void skipToEnd() { at_ = std::uint32_t(text_.size()); }
    /// No byte from here on has had a say in the tokens so far.
    std::uint32_t reach() const;
    std::optional<std::uint32_t> unclosed() const { return unclosed_; }

private:
    char peek(std::uint32_t ahead = 0) const { return at_ + ahead < text_.size() ? text_[at_ + ahead] : '\0'; }
    bool take(std::string_view word);
    void skipWhile(auto belongs);
    bool skipSpace();
    void skipQuoted();
    void skipNumber();
    void skipPrefixed(std::string_view prefix);
    bool skipCCode();
    void report(Message message, std::uint32_t end);
    // These give nothing for text that is no token.
    std::optional<TokenKind> enclosed(std::string_view open, std::string_view close, TokenKind kind);
    std::optional<TokenKind> scan();

    std::string_view text_;
    std::uint32_t file_;
    std::vector<Diagnostic>& diagnostics_;
    std::uint32_t begin_ = 0, at_ = 0, reported_ = 0;
    bool afterDot_ = false;
    std::optional<std::uint32_t> unclosed_;
    std::optional<std::size_t> lastCCodeEnd_;
};

Tokens tokenize(std::string_view text, std::uint32_t file, std::vector<Diagnostic>& diagnostics);

/// `(* text *)`, changed as far as needed so that the text neither opens nor closes a comment.
std::string asComment(std::string text);

}  // namespace bumpless
