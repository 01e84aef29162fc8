#include "app/studio/forms.h"

#include <QDialogButtonBox>
#include <QFormLayout>
#include <QLabel>
#include <QMessageBox>
#include <QPushButton>

#include "resources/theme/theme.h"

namespace bumpless {

void openForm(QWidget* parent, const QString& title, const QList<FormRow>& rows, std::function<void()> act) {
    auto* dialog = new QDialog(parent);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setWindowTitle(title);
    dialog->setMinimumWidth(420);
    auto* form = new QFormLayout(dialog);
    form->setContentsMargins(18, 18, 18, 14);
    form->setSpacing(10);
    for (const FormRow& row : rows) form->addRow(row.label, row.field);
    auto* refusal = new QLabel;
    refusal->setTextFormat(Qt::PlainText);
    refusal->setWordWrap(true);
    refusal->setStyleSheet("color: " + Theme::color(Theme::Role::Fault).name());
    form->addRow(refusal);
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Cancel);
    buttons->addButton(title, QDialogButtonBox::AcceptRole)->setDefault(true);
    form->addRow(buttons);
    QObject::connect(buttons, &QDialogButtonBox::rejected, dialog, &QDialog::reject);
    QObject::connect(buttons, &QDialogButtonBox::accepted, dialog, [dialog, refusal, act = std::move(act)] {
        try {
            act();
            dialog->accept();
        } catch (const std::runtime_error& error) {
            refusal->setText(error.what());
            dialog->adjustSize();
        }
    });
    dialog->open();
    rows.front().field->setFocus();
}

void showError(QWidget* parent, const QString& reason) {
    auto* box = new QMessageBox(QMessageBox::Warning, "Bumpless", reason, QMessageBox::Ok, parent);
    box->setTextFormat(Qt::PlainText);
    box->setAttribute(Qt::WA_DeleteOnClose);
    box->open();
}

}  // namespace bumpless
