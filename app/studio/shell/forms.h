#pragma once

#include <QWidget>
#include <functional>

class QLineEdit;

namespace bumpless {

struct FormRow {
    QString label;
    QWidget* field;
};

/// Opens a dialog whose button names the act. If `act` throws std::runtime_error, the dialog stays and shows why.
QWidget* openForm(QWidget* parent, const QString& title, const QList<FormRow>& rows, std::function<void()> act);

/// A field for a folder, with a button that browses for one.
QLineEdit* folderField(const QString& folder);

void showError(QWidget* parent, const QString& reason);

}  // namespace bumpless
