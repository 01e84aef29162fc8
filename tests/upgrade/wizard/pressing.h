#pragma once

#include <QAbstractButton>
#include <QTest>

#include "tests/support/waiting.h"

namespace bumpless::test {

/// Waits until a button that begins with this text can be pressed.
inline void press(QWidget* parent, const QString& text) {
    QAbstractButton* found = nullptr;
    await(text, [&] {
        for (auto* button : parent->findChildren<QAbstractButton*>()) {
            if (button->isVisible() && button->isEnabled() && button->text().remove('&').startsWith(text))
                found = button;
        }
        return found != nullptr;
    });
    QTest::mouseClick(found, Qt::LeftButton, {}, {8, found->height() / 2});
}

}  // namespace bumpless::test
