#pragma once

#include <Qsci/qscilexercustom.h>

namespace bumpless {

/// Colours and folds Structured Text with the compiler's own lexer.
class Highlighter : public QsciLexerCustom {
public:
    enum Style { Plain, Keyword, Type, Literal, Comment, StyleCount };

    using QsciLexerCustom::QsciLexerCustom;
    const char* language() const override { return "Structured Text"; }
    QString description(int style) const override { return style < StyleCount ? QString::number(style) : QString(); }
    void styleText(int start, int end) override;
    void applyTheme();
};

}  // namespace bumpless
