#pragma once

#include <QLabel>

#include "resources/theme/theme.h"

namespace bumpless {

/// Plain text in one of the theme's colours.
class Notice : public QLabel {
    Q_OBJECT

public:
    explicit Notice(Theme::Role role = Theme::Role::Secondary, const QString& text = {});

    void setRole(Theme::Role role);
    /// Hides it when the text is empty.
    void tell(const QString& text);

private:
    void restyle();

    Theme::Role role_;
};

}  // namespace bumpless
