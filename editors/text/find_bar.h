#pragma once

#include <QToolBar>

class QLineEdit;

namespace bumpless {

class StEditor;
class Workspace;

/// Finds and replaces plain text, in any letter case.
class FindBar : public QToolBar {
    Q_OBJECT

public:
    FindBar(Workspace& workspace, StEditor& editor);
    void open();

protected:
    void keyPressEvent(QKeyEvent* event) override;

private:
    void findNext();
    void replaceAll();

    Workspace& workspace_;
    StEditor& editor_;
    QLineEdit* sought_;
    QLineEdit* replacement_;
    QAction* notFound_;
};

}  // namespace bumpless
