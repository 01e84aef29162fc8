#include "compiler/tooling/assist/nesting.h"

#include <algorithm>

namespace bumpless::assist {
namespace {

bool isAnyOf(const Token& token, std::initializer_list<std::string_view> words) {
    return std::ranges::count(words, token.upper()) > 0;
}

int indentationAt(std::string_view text, std::size_t offset, int step) {
    int columns = 0;
    for (std::size_t at = text.substr(0, offset).rfind('\n') + 1; text[at] == ' ' || text[at] == '\t'; ++at)
        columns += text[at] == ' ' ? 1 : step;
    return columns;
}

}  // namespace

int nestingStep(const Token& token, const Token& next, bool& inConfiguration) {
    if (token.kind == TokenKind::Keyword && token.upper().ends_with("CONFIGURATION"))
        inConfiguration = token.is("CONFIGURATION");
    if (token.is("PROGRAM")) return !inConfiguration;
    if (isAnyOf(token, {"RESOURCE", "ACTION", "FUNCTIONBLOCK", "VAR_CONFIG", "VAR_STAT"}))
        return next.kind == TokenKind::Name;
    if (token.is("END_ACTION")) return -1;
    if (token.kind != TokenKind::Keyword) return 0;
    if (token.upper().starts_with("END_")) return -1;
    return token.upper().starts_with("VAR") ||
           isAnyOf(token, {"FUNCTION", "FUNCTION_BLOCK", "TYPE", "STRUCT", "UNION", "CONFIGURATION", "IF", "CASE",
                           "FOR", "WHILE", "REPEAT"});
}

std::string_view recentText(std::string_view text) {
    constexpr std::size_t kShort = 32 << 10;
    for (std::size_t end = text.rfind('\n'); end != std::string_view::npos && end > kShort;
         end = text.rfind('\n', end - 1)) {
        const std::string_view rest = text.substr(end + 1);
        for (const std::string_view word : {"PROGRAM ", "FUNCTION ", "FUNCTION_BLOCK "})
            if (equalsIgnoringCase(rest.substr(0, word.size()), word)) return rest;
    }
    return text;
}

std::optional<int> indentationOfLastLine(std::string_view text, int step) {
    text = recentText(text);
    const std::string marked = std::string(text) + " ;";
    const std::size_t lineStart = text.rfind('\n') + 1;
    std::vector<Diagnostic> ignored;
    const std::vector<Token> tokens = tokenize(marked, 0, ignored).code;
    const auto first =
        std::ranges::lower_bound(tokens, lineStart, {}, [](const Token& token) { return token.span.begin; });
    if (first == tokens.begin() || first->kind == TokenKind::End) return std::nullopt;

    // The indentation of each open block's first line, and of the statements in it.
    struct Level {
        int outer, inner;
    };
    std::vector<Level> open{{0, 0}};
    bool inConfiguration = false, startsStatement = true;
    for (auto token = tokens.begin(); token != first; ++token) {
        const int change = nestingStep(*token, token[1], inConfiguration);
        const bool startsLine = token == tokens.begin() || marked.find('\n', token[-1].span.end) < token->span.begin;
        const int own = startsLine || change > 0 || token->is(":") ? indentationAt(marked, token->span.begin, step) : 0;
        if (startsLine && startsStatement && change >= 0) open.back().inner = own;
        if (change > 0) open.push_back({own, own + step});
        if (change < 0 && open.size() > 1) open.pop_back();
        if (isAnyOf(*token, {"ELSE", "ELSIF"})) open.back().inner = open.back().outer + step;
        if (token->is(":") && token + 1 == first) open.back().inner = own + step;
        startsStatement = change < 0 || isAnyOf(*token, {";", "THEN", "DO", "ELSE", ":"});
    }
    const bool closes = first->upper().starts_with("END_") || isAnyOf(*first, {"ELSE", "ELSIF", "UNTIL"});
    return closes ? open.back().outer : open.back().inner;
}

}  // namespace bumpless::assist
