#pragma once

#include <QLabel>
#include <QScrollArea>

#include "monitor/session/session.h"

namespace bumpless {

/// A panel for each core, with its state, times and load.
class CorePanels : public QScrollArea {
    Q_OBJECT

public:
    explicit CorePanels(Session& session);

private:
    static QString panelOf(const protocol::CoreStatus& core);
};

/// One line: the controller, its run state, its forces, and whether it runs the open project.
class StatusStrip : public QLabel {
    Q_OBJECT

public:
    explicit StatusStrip(Session& session);
    /// The identity that the project compiles to, or 0 if it does not.
    void setProjectIdentity(protocol::ApplicationId identity);

private:
    void refresh();

    Session& session_;
    protocol::ApplicationId project_ = 0;
};

}  // namespace bumpless
