#include "monitor/views/trends/pen_dialog.h"

#include <QDialog>
#include <QDialogButtonBox>
#include <QFormLayout>
#include <QLineEdit>
#include <cmath>

#include "monitor/views/notice.h"

namespace bumpless {

std::optional<double> numberIn(const QString& text) {
    bool valid = false;
    const double number = QString(text).replace(',', '.').toDouble(&valid);
    return valid && std::isfinite(number) ? std::optional(number) : std::nullopt;
}

QString numberText(double number) { return QString::number(number, 'g', 15); }

void askForPen(QWidget* parent, const trends::Pen& pen, const std::function<void(const trends::Pen&)>& accepted) {
    auto* dialog = new QDialog(parent);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setWindowTitle(QString::fromStdString(pen.variable));
    dialog->setMinimumWidth(340);
    auto* form = new QFormLayout(dialog);
    const auto addField = [&](const QString& label, const QString& text, const QString& placeholder) {
        auto* field = new QLineEdit(text);
        field->setPlaceholderText(placeholder);
        form->addRow(label, field);
        return field;
    };
    const QString automatic = QDialog::tr("Follows the values");
    QLineEdit* unit = addField(QDialog::tr("&Unit"), QString::fromStdString(pen.unit), QDialog::tr("Such as % or bar"));
    QLineEdit* min = addField(QDialog::tr("&Bottom of the scale"), pen.min ? numberText(*pen.min) : "", automatic);
    QLineEdit* max = addField(QDialog::tr("&Top of the scale"), pen.max ? numberText(*pen.max) : "", automatic);
    auto* mistake = new Notice(Theme::Role::Fault);
    form->addRow(mistake);
    mistake->hide();
    auto* buttons = new QDialogButtonBox;
    buttons->addButton(QDialog::tr("Change pen"), QDialogButtonBox::AcceptRole);
    buttons->addButton(QDialog::tr("Cancel"), QDialogButtonBox::RejectRole);
    form->addRow(buttons);
    QObject::connect(buttons, &QDialogButtonBox::rejected, dialog, &QDialog::reject);
    QObject::connect(buttons, &QDialogButtonBox::accepted, dialog, [=] {
        const trends::Pen changed{pen.variable, unit->text().trimmed().toStdString(), numberIn(min->text()),
                                  numberIn(max->text())};
        if ((!changed.min && !min->text().isEmpty()) || (!changed.max && !max->text().isEmpty())) {
            return mistake->tell(QDialog::tr("An end of the scale is a number, or empty."));
        }
        if (changed.min && changed.max && *changed.min >= *changed.max) {
            return mistake->tell(QDialog::tr("The top must lie above the bottom."));
        }
        dialog->accept();
        accepted(changed);
    });
    dialog->open();
}

}  // namespace bumpless
