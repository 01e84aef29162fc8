#pragma once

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
    std::vector<Token> code;    ///< ends with End
    std::vector<Token> trivia;  ///< comments and pragmas
};

/// A Prefixed token is all of INT#-7, T#1s or Mode#Idle; the parser works out what literals mean.
Tokens tokenize(std::string_view text, std::uint32_t file, std::vector<Diagnostic>& diagnostics);

}  // namespace bumpless
