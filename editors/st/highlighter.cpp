#include "editors/st/highlighter.h"

#include <Qsci/qsciscintilla.h>

#include "compiler/semantics/types.h"
#include "compiler/syntax/lexer.h"
#include "resources/theme/theme.h"

namespace bumpless {
namespace {

bool isAnyOf(const Token& token, std::initializer_list<std::string_view> words) {
    return std::ranges::count(words, token.upper) > 0;
}

Highlighter::Style styleOf(const Token& token) {
    switch (token.kind) {
    case TokenKind::Keyword: return Highlighter::Keyword;
    case TokenKind::Symbol: return Highlighter::Plain;
    case TokenKind::Name:
        if (isAnyOf(token, {"RESOURCE", "TASK", "WITH", "ON", "CONSTANT", "RETAIN"})) return Highlighter::Keyword;
        return sem::findElementary(token.text) ? Highlighter::Type : Highlighter::Plain;
    default: return Highlighter::Literal;
    }
}

bool opensBlock(const Token& token, bool inConfiguration) {
    if (token.upper == "PROGRAM") return !inConfiguration;
    if (token.upper == "RESOURCE") return inConfiguration;
    return token.kind == TokenKind::Keyword &&
           (token.upper.starts_with("VAR") ||
            isAnyOf(token, {"FUNCTION", "FUNCTION_BLOCK", "TYPE", "STRUCT", "UNION", "CONFIGURATION", "IF", "CASE",
                            "FOR", "WHILE", "REPEAT"}));
}

}  // namespace

// A comment or a block can change everything after it, so the whole text is styled each time.
void Highlighter::styleText(int, int) {
    using Sci = QsciScintillaBase;
    const std::string text = editor()->text().toStdString();
    std::vector<Diagnostic> ignored;
    const Tokens tokens = tokenize(text, 0, ignored);
    const LineIndex lines(text);
    std::string styles(text.size(), Plain);
    std::vector<int> depthChange(lines.lineOf(std::uint32_t(text.size())));
    bool inConfiguration = false;
    for (const Token& token : tokens.trivia) std::fill_n(&styles[token.span.begin], token.text.size(), Comment);
    for (const Token& token : tokens.code) {
        std::fill_n(&styles[token.span.begin], token.text.size(), styleOf(token));
        if (token.upper.ends_with("CONFIGURATION")) inConfiguration = token.upper == "CONFIGURATION";
        const bool closes = token.kind == TokenKind::Keyword && token.upper.starts_with("END_");
        depthChange[lines.lineOf(token.span.begin) - 1] += int(opensBlock(token, inConfiguration)) - int(closes);
    }
    startStyling(0);
    editor()->SendScintilla(Sci::SCI_SETSTYLINGEX, styles.size(), styles.data());
    int depth = 0;
    for (std::size_t line = 0; line < depthChange.size(); ++line) {
        const long header = depthChange[line] > 0 ? Sci::SC_FOLDLEVELHEADERFLAG : 0;
        editor()->SendScintilla(Sci::SCI_SETFOLDLEVEL, line, (Sci::SC_FOLDLEVELBASE + depth) | header);
        depth = std::max(0, depth + depthChange[line]);
    }
}

void Highlighter::applyTheme() {
    using Role = Theme::Role;
    constexpr Role kRoles[] = {Role::Text, Role::Keyword, Role::Type, Role::Literal, Role::Comment};
    setDefaultPaper(Theme::color(Role::Base));
    setDefaultColor(Theme::color(Role::Text));
    setDefaultFont(Theme::codeFont());
    for (int style = 0; style < StyleCount; ++style) {
        QFont font = Theme::codeFont();
        font.setBold(style == Keyword);
        setFont(font, style);
        setColor(Theme::color(kRoles[style]), style);
        setPaper(Theme::color(Role::Base), style);
    }
}

}  // namespace bumpless
