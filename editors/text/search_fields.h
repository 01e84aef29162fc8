#pragma once

#include "editors/document/search.h"

class QAction;
class QLineEdit;
class QWidget;

namespace bumpless {

/// What the user fills in for a search. The owner lays the parts out.
struct SearchFields {
    explicit SearchFields(QWidget* owner);
    Search::Query query() const;

    QLineEdit *sought, *replacement;
    QAction *sameCase, *wholeWords, *pattern;
};

}  // namespace bumpless
