#pragma once

#include <QTreeWidget>

#include "editors/document/workspace.h"

namespace bumpless {

class ProblemsView : public QTreeWidget {
    Q_OBJECT

public:
    explicit ProblemsView(Workspace& workspace);

Q_SIGNALS:
    void placeChosen(Span place);

private:
    void list(Workspace& workspace);

    QHash<const QTreeWidgetItem*, Span> places_;
};

}  // namespace bumpless
