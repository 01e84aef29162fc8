#pragma once

#include <span>

#include "compiler/syntax/diagnostic.h"

namespace bumpless {

enum class TokenKind : std::uint8_t { End, Name, Keyword, Symbol, Number, String, Prefixed, Address, Comment, Pragma };

struct Token {
    TokenKind kind = TokenKind::End;
    Span span;
    std::string_view text;
    std::string upper;  ///< of a name, keyword or symbol
};

struct Tokens {
    std::vector<Token> code;                ///< ends with End
    std::vector<Token> trivia;              ///< comments and pragmas
    std::optional<std::uint32_t> unclosed;  ///< where one starts that is never closed
};

/// Words such as ON, WITH, TASK and RETAIN are not among them: they count only in their own place.
std::span<const std::string_view> keywords();

/// A Prefixed token is all of INT#-7, T#1s or Mode#Idle; the parser works out what literals mean.
Tokens tokenize(std::string_view text, std::uint32_t file, std::vector<Diagnostic>& diagnostics);

/// `(* text *)`, changed as far as needed so that the text neither opens nor closes a comment.
std::string asComment(std::string text);

}  // namespace bumpless
