#include "monitor/views/confirm.h"

#include <QMessageBox>
#include <QPushButton>

namespace bumpless {

void confirm(QWidget* parent, const QString& act, const QString& question, std::function<void()> accepted) {
    auto* box = new QMessageBox(QMessageBox::Question, act, question, QMessageBox::Cancel, parent);
    box->setTextFormat(Qt::PlainText);
    box->setAttribute(Qt::WA_DeleteOnClose);
    QPushButton* button = box->addButton(act, QMessageBox::AcceptRole);
    box->setDefaultButton(button);
    QObject::connect(button, &QPushButton::clicked, parent, std::move(accepted));
    box->open();
}

}  // namespace bumpless
