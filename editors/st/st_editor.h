#pragma once

#include <Qsci/qsciscintilla.h>

#include <functional>

#include "editors/document/workspace.h"

namespace bumpless {

class Highlighter;

/// Edits one file of a workspace, whose undo history it uses.
class StEditor : public QsciScintilla {
    Q_OBJECT

public:
    struct LiveValue {
        QString text;  ///< empty if there is none
        bool forced = false;
        bool stale = false;
    };

    StEditor(Workspace& workspace, std::uint32_t file);

    std::uint32_t file() const { return file_; }
    void reveal(Span span);

    /// The NAMEs of the variables on the visible lines.
    QStringList visibleNames() const;
    /// Shows values at the ends of their lines; without a source, none.
    void setLiveValues(std::function<LiveValue(const QString&)> source);

Q_SIGNALS:
    void watchRequested(const QString& name);

protected:
    void paintEvent(QPaintEvent* event) override;
    void contextMenuEvent(QContextMenuEvent* event) override;
    bool viewportEvent(QEvent* event) override;

private:
    struct Use {
        Span span;
        QString label, name;
    };

    void applyTheme();
    void showAnalysis();
    std::vector<Use> visibleUses() const;
    std::uint32_t offsetAt(QPoint point) const;

    Workspace& workspace_;
    std::uint32_t file_;
    Highlighter* highlighter_;
    bool syncing_ = false;
    std::vector<Use> uses_;
    std::function<LiveValue(const QString&)> live_;
};

}  // namespace bumpless
