#pragma once

#include <QTreeWidget>

#include "compiler/tooling/assist/navigation.h"

namespace bumpless {

/// Where a name is declared, written and read, by core.
class ReferencesView : public QTreeWidget {
    Q_OBJECT

public:
    ReferencesView();

    void list(const Analysis& analysis, const assist::Symbol& symbol);
    /// Keeps the places right while the text changes: `length` bytes now stand where `replaced` was.
    void follow(Span replaced, std::uint32_t length);
    void showHint();

Q_SIGNALS:
    void placeChosen(Span place);

private:
    QHash<const QTreeWidgetItem*, Span> places_;
};

}  // namespace bumpless
