#include "compiler/syntax/lexer.h"

#include <algorithm>
#include <array>

#include "compiler/syntax/limits.h"
#include "compiler/syntax/literal.h"

namespace bumpless {
namespace {

bool isDigit(char c) { return c >= '0' && c <= '9'; }
bool isWordPart(char c) { return isDigit(c) || c == '_' || ((c | 32) >= 'a' && (c | 32) <= 'z'); }

bool isKeyword(std::string_view word) {
    static const auto kByInitial = [] {
        std::array<std::vector<std::string_view>, 32> lists;
        for (const std::string_view keyword : keywords()) lists[keyword[0] % 32].push_back(keyword);
        return lists;
    }();
    return std::ranges::any_of(kByInitial[word[0] % 32], [word](auto each) { return equalsIgnoringCase(each, word); });
}

}  // namespace

std::string Token::upper() const {
    return kind == TokenKind::Name || kind == TokenKind::Keyword || kind == TokenKind::Symbol ? upperCase(text) : "";
}

inline bool Lexer::take(std::string_view word) {
    if (peek() != word[0] || !text_.substr(at_).starts_with(word)) return false;
    at_ += std::uint32_t(word.size());
    return true;
}

void Lexer::skipWhile(auto belongs) {
    while (at_ < text_.size() && belongs(text_[at_])) ++at_;
}

bool Lexer::skipSpace() {
    // Text pasted from a manual brings no-break and zero-width spaces.
    do {
        skipWhile([](char c) { return c == ' ' || (c >= '\t' && c <= '\r') || c == '\x1A'; });
    } while ((peek() & 0x80) != 0 && (take("\u00A0") || take("\u3000") || take("\u2007") || take("\u2009") ||
                                      take("\u202F") || take("\u200B") || take("\uFEFF")));
    return at_ < text_.size();
}

void Lexer::report(Message message, std::uint32_t end) {
    if (reported_++ < kMostLexerErrors)
        diagnostics_.push_back({Code::Syntax, Severity::Error, {file_, begin_, end}, std::move(message)});
}

std::optional<TokenKind> Lexer::enclosed(std::string_view open, std::string_view close, TokenKind kind) {
    for (int depth = 1; depth > 0;) {
        skipWhile([&](char c) { return c != open[0] && c != close[0]; });
        if (at_ == text_.size()) {
            unclosed_ = begin_;
            report(msg("'%1' is never closed with '%2'", open, close), begin_ + 1);
            return std::nullopt;
        }
        if (take(close))
            --depth;
        else if (kind == TokenKind::Comment && take(open))
            ++depth;
        else
            ++at_;
    }
    return kind;
}

void Lexer::skipQuoted() {
    const char quote = text_[at_++];
    while (at_ < text_.size() && peek() != quote && peek() != '\n') at_ += peek() == '$' && peek(1) > '\n' ? 2 : 1;
    if (peek() == quote) ++at_;
}

void Lexer::skipNumber() {
    skipWhile(isWordPart);
    if (take("#")) return skipWhile(isWordPart);
    // After a dot, a number names a bit, and takes no fraction.
    if (!afterDot_ && peek() == '.' && isDigit(peek(1)) && take(".")) skipWhile(isWordPart);
    if ((text_[at_ - 1] | 32) == 'e' && isDigit(text_[at_ - 2]) && isDigit(peek(1)) && (take("+") || take("-")))
        skipWhile(isWordPart);
}

void Lexer::skipPrefixed(std::string_view prefix) {
    if (peek() == '\'' || peek() == '"') return skipQuoted();
    if (!take("-")) take("+");
    const TemporalType* temporal = findTemporal(prefix);
    if (!temporal) return isDigit(peek()) ? skipNumber() : skipWhile(isWordPart);
    int dashes = temporal->dashes;
    int colons = temporal->colons;
    skipWhile([&](char c) {
        return isWordPart(c) ||
               (isDigit(peek(1)) && (c == '.' || (c == '-' && dashes-- > 0) || (c == ':' && colons-- > 0)));
    });
}

bool Lexer::skipCCode() {
    if (peek() != '{' || peek(1) != '{') return false;
    if (!lastCCodeEnd_) lastCCodeEnd_ = text_.rfind("}}");
    if (*lastCCodeEnd_ == std::string_view::npos || *lastCCodeEnd_ < at_) return false;
    at_ = std::uint32_t(text_.find("}}", at_) + 2);
    report(msg("C code inside ST is not supported"), begin_ + 2);
    return true;
}

std::optional<TokenKind> Lexer::scan() {
    const char first = peek();
    if (isDigit(first)) {
        skipNumber();
        return TokenKind::Number;
    }
    if (isWordPart(first)) {
        skipWhile([](char c) { return isWordPart(c); });
        const std::string_view word = text_.substr(begin_, at_ - begin_);
        if (!take("#")) return isKeyword(word) ? TokenKind::Keyword : TokenKind::Name;
        skipPrefixed(word);
        return TokenKind::Prefixed;
    }
    if (take("(*")) return enclosed("(*", "*)", TokenKind::Comment);
    if (take("/*")) return enclosed("/*", "*/", TokenKind::Comment);
    if (skipCCode()) return TokenKind::Comment;
    if (take("{")) return enclosed("{", "}", TokenKind::Pragma);
    if (take("//")) {
        skipWhile([](char c) { return c != '\n'; });
        return TokenKind::Comment;
    }
    if (first == '\'' || first == '"') {
        skipQuoted();
        return TokenKind::String;
    }
    if (take("%")) {
        skipWhile(
            [&](char c) { return isWordPart(c) || (c == '.' && isDigit(peek(1))) || (c == '*' && at_ == begin_ + 2); });
        return TokenKind::Address;
    }
    if (take(":=") || take("=>") || take("<=") || take(">=") || take("<>") || take("**") || take(".."))
        return TokenKind::Symbol;
    ++at_;
    if (std::string_view(";().,[]:+-*/=<>&^").find(first) != std::string_view::npos) return TokenKind::Symbol;
    skipWhile([](char c) { return (c & 0xC0) == 0x80; });
    if (reported_ < kMostLexerErrors) report(msg("this character can stand only in a comment or a string"), at_);
    return std::nullopt;
}

Token Lexer::next() {
    std::optional<TokenKind> kind;
    while (!kind) {
        const bool more = skipSpace();
        begin_ = at_;
        kind = more ? scan() : TokenKind::End;
    }
    const Token token{*kind, {file_, begin_, at_}, text_.substr(begin_, at_ - begin_)};
    if (!token.isTrivia()) afterDot_ = token.is(".");
    return token;
}

std::uint32_t Lexer::reach() const {
    constexpr std::uint32_t kLookAhead = 4;
    return (lastCCodeEnd_ ? std::uint32_t(text_.size()) : at_) + kLookAhead;
}

std::span<const std::string_view> keywords() {
    // clang-format off
    static constexpr std::string_view kKeywords[] = {
        "AND", "AND_THEN", "ARRAY", "AT", "BY", "CASE", "CONFIGURATION", "CONTINUE", "DO", "ELSE", "ELSIF", "END_CASE",
        "END_CONFIGURATION", "END_FOR", "END_FUNCTION", "END_FUNCTION_BLOCK", "END_IF", "END_PROGRAM", "END_REPEAT",
        "END_RESOURCE", "END_STRUCT", "END_TYPE", "END_UNION", "END_VAR", "END_WHILE", "EXIT", "FALSE", "FOR",
        "FUNCTION", "FUNCTION_BLOCK", "IF", "MOD", "NOT", "OF", "OR", "OR_ELSE", "PROGRAM", "REPEAT", "RETURN",
        "STRUCT", "THEN", "TO", "TRUE", "TYPE", "UNION", "UNTIL", "VAR", "VAR_EXTERNAL", "VAR_GLOBAL", "VAR_INPUT",
        "VAR_IN_OUT", "VAR_OUTPUT", "VAR_TEMP", "WHILE", "XOR"};
    // clang-format on
    return kKeywords;
}

Tokens tokenize(std::string_view text, std::uint32_t file, std::vector<Diagnostic>& diagnostics) {
    Lexer lexer(text, file, diagnostics);
    Tokens tokens;
    while (tokens.code.empty() || tokens.code.back().kind != TokenKind::End) {
        const Token token = lexer.next();
        (token.isTrivia() ? tokens.trivia : tokens.code).push_back(token);
    }
    tokens.unclosed = lexer.unclosed();
    return tokens;
}

std::string asComment(std::string text) {
    for (const char* mark : {"(*", "*)"})
        for (std::size_t at = 0; (at = text.find(mark, at)) != std::string::npos;) text.insert(++at, " ");
    return "(* " + text + " *)";
}

}  // namespace bumpless
