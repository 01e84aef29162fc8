#pragma once

#include <QDialog>

#include "monitor/client/online_change.h"

namespace bumpless {

/// Shows what an online change keeps, adds, removes and resets. It cannot be accepted if the change is not safe.
class ChangeDialog : public QDialog {
    Q_OBJECT

public:
    /// `act` names the button. The dialog deletes itself when it closes.
    ChangeDialog(QWidget* parent, const QString& act, const QString& station, const client::Preview& preview);
};

}  // namespace bumpless
