#include "app/studio/shell/forms.h"

#include <QDialogButtonBox>
#include <QFileDialog>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QMessageBox>
#include <QPushButton>

#include "resources/theme/icons.h"
#include "resources/translations/translated.h"
#include "runtime/core/message_error.h"

namespace bumpless {

QWidget* openForm(QWidget* parent, const QString& title, const QList<FormRow>& rows, std::function<void()> act) {
    auto* dialog = new QDialog(parent);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setWindowTitle(title);
    dialog->setMinimumWidth(460);
    auto* form = new QFormLayout(dialog);
    form->setContentsMargins(18, 18, 18, 14);
    form->setSpacing(10);
    for (const FormRow& row : rows) form->addRow(row.label, row.field);
    auto* refusal = new QLabel;
    refusal->setTextFormat(Qt::PlainText);
    refusal->setWordWrap(true);
    refusal->setStyleSheet("color: " + Theme::color(Theme::Role::Fault).name());
    form->addRow(refusal);
    refusal->hide();
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Cancel);
    buttons->addButton(title, QDialogButtonBox::AcceptRole)->setDefault(true);
    form->addRow(buttons);
    QObject::connect(buttons, &QDialogButtonBox::rejected, dialog, &QDialog::reject);
    QObject::connect(buttons, &QDialogButtonBox::accepted, dialog, [dialog, refusal, act = std::move(act)] {
        try {
            act();
            dialog->accept();
        } catch (const std::runtime_error& error) {
            refusal->setText(translated(messageOf(error)));
            refusal->show();
            dialog->adjustSize();
        }
    });
    dialog->open();
    rows.front().field->setFocus();
    return dialog;
}

QLineEdit* folderField(const QString& folder) {
    auto* field = new QLineEdit(folder);
    QAction* browse = field->addAction(icon(Icon::Open), QLineEdit::TrailingPosition);
    browse->setToolTip(QObject::tr("Browse"));
    QObject::connect(browse, &QAction::triggered, field, [field] {
        const QString chosen = QFileDialog::getExistingDirectory(field, QObject::tr("Choose a folder"), field->text());
        if (!chosen.isEmpty()) field->setText(chosen);
    });
    return field;
}

void showError(QWidget* parent, const QString& reason) {
    auto* box = new QMessageBox(QMessageBox::Warning, "Bumpless", reason, QMessageBox::Ok, parent);
    box->setTextFormat(Qt::PlainText);
    box->setAttribute(Qt::WA_DeleteOnClose);
    box->open();
}

}  // namespace bumpless
