#pragma once

#include <QTabWidget>

#include "compiler/syntax/source.h"

namespace bumpless {

class BackgroundBuild;
class Session;
class Workspace;

/// The open pages of a project, with live values in its ST.
class EditorTabs : public QTabWidget {
    Q_OBJECT

public:
    EditorTabs(Workspace& workspace, BackgroundBuild& build, Session& session);

    /// Raises the page with that id, making it if need be.
    QWidget* page(const QString& id, const QString& title, const std::function<QWidget*()>& make);
    void showPlace(Span place);
    void showVariables();
    void showBytecode();
    void openFindBar();

Q_SIGNALS:
    void watchRequested(const QString& name);

private:
    QWidget* makeEditor(std::uint32_t file);

    Workspace& workspace_;
    BackgroundBuild& build_;
    Session& session_;
};

}  // namespace bumpless
