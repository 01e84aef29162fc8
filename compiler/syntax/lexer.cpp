#include "compiler/syntax/lexer.h"

#include <algorithm>
#include <unordered_set>

#include "compiler/syntax/literal.h"

namespace bumpless {
namespace {

bool isKeyword(std::string_view upper) {
    static const std::unordered_set<std::string_view> kSet(keywords().begin(), keywords().end());
    return kSet.contains(upper);
}

bool isDigit(char c) { return c >= '0' && c <= '9'; }
bool isWordPart(char c) { return isDigit(c) || c == '_' || ((c | 32) >= 'a' && (c | 32) <= 'z'); }

class Lexer {
public:
    Lexer(std::string_view text, std::uint32_t file, std::vector<Diagnostic>& diagnostics)
        : text_(text), file_(file), diagnostics_(diagnostics) {}

    Tokens run() {
        while (skipSpace()) {
            begin_ = at_;
            next();
        }
        begin_ = at_;
        add(TokenKind::End);
        return std::move(tokens_);
    }

private:
    char peek(std::uint32_t ahead = 0) const { return at_ + ahead < text_.size() ? text_[at_ + ahead] : '\0'; }
    bool take(std::string_view word) {
        if (!text_.substr(at_).starts_with(word)) return false;
        at_ += std::uint32_t(word.size());
        return true;
    }
    void skipWhile(auto belongs) {
        while (at_ < text_.size() && belongs(peek())) ++at_;
    }
    bool skipSpace() {
        // Text pasted from a manual brings no-break and zero-width spaces.
        do {
            skipWhile([](char c) { return c == ' ' || (c >= '\t' && c <= '\r') || c == '\x1A'; });
        } while ((peek() & 0x80) != 0 && (take("\u00A0") || take("\u3000") || take("\u2007") || take("\u2009") ||
                                          take("\u202F") || take("\u200B") || take("\uFEFF")));
        return at_ < text_.size();
    }
    void report(std::string message, std::uint32_t end) {
        constexpr std::size_t kMostReported = 100;
        if (diagnostics_.size() < kMostReported)
            diagnostics_.push_back({Code::Syntax, Severity::Error, {file_, begin_, end}, std::move(message)});
    }

    void add(TokenKind kind) {
        Token token{kind, {file_, begin_, at_}, text_.substr(begin_, at_ - begin_), {}};
        if (kind == TokenKind::Name || kind == TokenKind::Symbol) token.upper = upperCase(token.text);
        if (kind == TokenKind::Name && isKeyword(token.upper)) token.kind = TokenKind::Keyword;
        (kind == TokenKind::Comment || kind == TokenKind::Pragma ? tokens_.trivia : tokens_.code)
            .push_back(std::move(token));
    }

    void enclosed(std::string_view open, std::string_view close, TokenKind kind) {
        for (int depth = 1; depth > 0;) {
            if (at_ == text_.size()) tokens_.unclosed = begin_;
            if (at_ == text_.size())
                return report("'" + std::string(open) + "' is never closed with '" + std::string(close) + "'",
                              begin_ + 1);
            if (take(close))
                --depth;
            else if (kind == TokenKind::Comment && take(open))
                ++depth;
            else
                ++at_;
        }
        add(kind);
    }

    void skipQuoted() {
        const char quote = text_[at_++];
        while (at_ < text_.size() && peek() != quote && peek() != '\n') at_ += peek() == '$' && peek(1) > '\n' ? 2 : 1;
        if (peek() == quote) ++at_;
    }

    void skipNumber() {
        // After a dot, a number names a bit, and takes no fraction.
        const bool bit = !tokens_.code.empty() && tokens_.code.back().text == ".";
        skipWhile(isWordPart);
        if (take("#")) return skipWhile(isWordPart);
        if (!bit && peek() == '.' && isDigit(peek(1)) && take(".")) skipWhile(isWordPart);
        if ((text_[at_ - 1] | 32) == 'e' && isDigit(text_[at_ - 2]) && isDigit(peek(1)) && (take("+") || take("-")))
            skipWhile(isWordPart);
    }

    void prefixed(std::string_view prefix) {
        const TemporalType* temporal = findTemporal(prefix);
        if (peek() == '\'' || peek() == '"') {
            skipQuoted();
        } else if (temporal) {
            if (!take("-")) take("+");
            int dashes = temporal->dashes;
            int colons = temporal->colons;
            skipWhile([&](char c) {
                return isWordPart(c) ||
                       (isDigit(peek(1)) && (c == '.' || (c == '-' && dashes-- > 0) || (c == ':' && colons-- > 0)));
            });
        } else {
            if (!take("-")) take("+");
            isDigit(peek()) ? skipNumber() : skipWhile(isWordPart);
        }
        add(TokenKind::Prefixed);
    }

    void next() {
        const char first = peek();
        if (isDigit(first)) {
            skipNumber();
            return add(TokenKind::Number);
        }
        if (isWordPart(first)) {
            skipWhile(isWordPart);
            const std::string_view word = text_.substr(begin_, at_ - begin_);
            return take("#") ? prefixed(word) : add(TokenKind::Name);
        }
        if (take("(*")) return enclosed("(*", "*)", TokenKind::Comment);
        if (take("/*")) return enclosed("/*", "*/", TokenKind::Comment);
        if (text_.substr(at_).starts_with("{{") && text_.find("}}", at_) != std::string_view::npos) {
            at_ = std::uint32_t(text_.find("}}", at_) + 2);
            report("C code inside ST is not supported", begin_ + 2);
            return add(TokenKind::Comment);
        }
        if (take("{")) return enclosed("{", "}", TokenKind::Pragma);
        if (take("//")) {
            skipWhile([](char c) { return c != '\n'; });
            return add(TokenKind::Comment);
        }
        if (first == '\'' || first == '"') {
            skipQuoted();
            return add(TokenKind::String);
        }
        if (take("%")) {
            skipWhile([&](char c) {
                return isWordPart(c) || (c == '.' && isDigit(peek(1))) || (c == '*' && at_ == begin_ + 2);
            });
            return add(TokenKind::Address);
        }
        for (const std::string_view pair : {":=", "=>", "<=", ">=", "<>", "**", ".."}) {
            if (take(pair)) return add(TokenKind::Symbol);
        }
        ++at_;
        if (std::string_view("+-*/=<>&()[],;:.^").find(first) != std::string_view::npos) return add(TokenKind::Symbol);
        skipWhile([](char c) { return (c & 0xC0) == 0x80; });
        report("this character can stand only in a comment or a string", at_);
    }

    std::string_view text_;
    std::uint32_t file_;
    std::vector<Diagnostic>& diagnostics_;
    Tokens tokens_;
    std::uint32_t begin_ = 0;
    std::uint32_t at_ = 0;
};

}  // namespace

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
    return Lexer(text, file, diagnostics).run();
}

std::string asComment(std::string text) {
    for (const char* mark : {"(*", "*)"})
        for (std::size_t at = 0; (at = text.find(mark, at)) != std::string::npos;) text.insert(++at, " ");
    return "(* " + text + " *)";
}

}  // namespace bumpless
