#pragma once

#include <QLabel>

#include "resources/theme/theme.h"

namespace bumpless::upgrade {

inline QLabel* wrappedLabel(const char* name = "") {
    auto* label = new QLabel;
    label->setObjectName(name);
    label->setTextFormat(Qt::PlainText);
    label->setWordWrap(true);
    label->setAlignment(Qt::AlignTop);
    return label;
}

inline void setText(QLabel* label, const QString& text, Theme::Role role = Theme::Role::Text) {
    QPalette palette = label->palette();
    palette.setColor(QPalette::WindowText, Theme::color(role));
    label->setPalette(palette);
    label->setText(text);
}

}  // namespace bumpless::upgrade
