#pragma once

#include <QWidget>
#include <functional>

namespace bumpless {

struct FormRow {
    QString label;
    QWidget* field;
};

/// Opens a dialog whose button names the act. If `act` throws std::runtime_error, the dialog stays and shows why.
void openForm(QWidget* parent, const QString& title, const QList<FormRow>& rows, std::function<void()> act);

void showError(QWidget* parent, const QString& reason);

}  // namespace bumpless
