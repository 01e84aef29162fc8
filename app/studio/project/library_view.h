#pragma once

#include <QWidget>

#include "compiler/tooling/assist/signature.h"

class QLineEdit;
class QTextBrowser;
class QTreeWidget;

namespace bumpless {

class Workspace;

/// The blocks and functions that a project can use, to read about and to drag into an editor.
class LibraryView : public QWidget {
    Q_OBJECT

public:
    explicit LibraryView(Workspace& workspace);

    void showEntry(const QString& name);

Q_SIGNALS:
    void chosen(const QString& name);

private:
    void list(const Analysis& analysis);
    void filter();
    void describe();

    Workspace& workspace_;
    QLineEdit* sought_;
    QTreeWidget* tree_;
    QTextBrowser* page_;
    QStringList listed_;
};

}  // namespace bumpless
