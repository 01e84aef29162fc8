#pragma once

#include <QWidget>

class QToolBar;

namespace bumpless {

class Historian;
class Session;
class StatusStrip;

/// All that an operator sees: the trend groups, the faceplates and the alarms.
class OperatorView : public QWidget {
    Q_OBJECT

public:
    OperatorView(Session& session, Historian& historian, QWidget* parent);

    /// The bar at the top, after the title and the controller's state.
    QToolBar* tools() const { return tools_; }
    StatusStrip* strip() const { return strip_; }

private:
    QToolBar* tools_;
    StatusStrip* strip_;
};

/// An archive's trends and alarms in a window of their own, which needs neither a controller nor a project.
/// Throws std::runtime_error if it cannot be read.
QWidget* openArchiveWindow(QWidget* parent, const QString& archive, const Historian& project);

/// Shows what `historian` signals.
void showMessages(Historian& historian, QWidget* window);

}  // namespace bumpless
