#pragma once

#include <QToolBar>

#include "editors/text/search_fields.h"

class QLabel;

namespace bumpless {

class StEditor;
class Workspace;

/// Finds and replaces in one text.
class FindBar : public QToolBar {
    Q_OBJECT

public:
    FindBar(Workspace& workspace, StEditor& editor);
    void open();
    enum class Direction : std::uint8_t { Next, Previous };
    /// From the caret on, going round at the ends.
    void find(Direction direction);

protected:
    void keyPressEvent(QKeyEvent* event) override;

private:
    /// Each match, with what would replace it. Says so if there is none.
    rewrite::Edits matches();
    void replace();

    Workspace& workspace_;
    StEditor& editor_;
    SearchFields fields_;
    QLabel* outcome_;
};

}  // namespace bumpless
