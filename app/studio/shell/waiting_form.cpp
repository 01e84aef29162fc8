#include "app/studio/shell/waiting_form.h"

#include <QApplication>
#include <QDialogButtonBox>
#include <QFormLayout>
#include <QLineEdit>
#include <QPointer>
#include <QPushButton>
#include <QThreadPool>

#include "monitor/views/notice.h"
#include "resources/translations/translated.h"
#include "runtime/core/message_error.h"

namespace bumpless {

void runErrand(QObject* owner, Errand errand, std::function<void(const QString&)> failed) {
    // They wait for the network, so the number of processors is no measure.
    static auto* const pool = new QThreadPool(qApp);
    pool->setMaxThreadCount(8);
    pool->start([alive = QPointer(owner), errand = std::move(errand), failed = std::move(failed)] {
        std::function<void()> then;
        try {
            then = errand();
        } catch (const std::runtime_error& error) {
            then = [failed, cause = translated(messageOf(error))] { failed(cause); };
        }
        QMetaObject::invokeMethod(pool, [alive, then] {
            if (alive) then();
        });
    });
}

QString sentenceOf(const QString& cause) {
    // It may begin with an account's name, which must stay as it is.
    static const QStringList kOpenings{"a", "an", "cannot", "no", "the", "there", "this", "too", "wrong"};
    const QString text = kOpenings.contains(cause.section(' ', 0, 0)) ? cause.left(1).toUpper() + cause.mid(1) : cause;
    return text.isEmpty() || text.endsWith('.') ? text : text + '.';
}

WaitingForm::WaitingForm(QWidget* parent, const QString& act)
    : QDialog(parent), body_(new QWidget), rows_(new QFormLayout(body_)), notice_(new Notice) {
    setAttribute(Qt::WA_DeleteOnClose);
    setWindowTitle(act);
    setMinimumWidth(520);
    rows_->setContentsMargins({});
    rows_->setSpacing(10);
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Cancel);
    button_ = buttons->addButton(act, QDialogButtonBox::AcceptRole);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins(18, 18, 18, 14);
    layout->setSpacing(12);
    for (QWidget* part : std::initializer_list<QWidget*>{body_, notice_, buttons}) layout->addWidget(part);
    button_->setDefault(true);
    notice_->hide();
}

QLineEdit* WaitingForm::addField(const QString& id, const QString& label, const QString& text) {
    auto* field = new QLineEdit(text);
    field->setObjectName(id);
    rows_->addRow(label, field);
    return field;
}

QLineEdit* WaitingForm::addPassword(const QString& id, const QString& label) {
    QLineEdit* field = addField(id, label);
    field->setEchoMode(QLineEdit::Password);
    return field;
}

std::function<std::string()> WaitingForm::addNewPassword(const QString& placeholder) {
    QLineEdit* first = addPassword("newPassword", tr("New password"));
    QLineEdit* second = addPassword("newPasswordAgain", tr("The same again"));
    first->setPlaceholderText(placeholder);
    return [first, second] {
        if (first->text() != second->text()) throw std::runtime_error(tr("The two passwords differ.").toStdString());
        return first->text().toStdString();
    };
}

void WaitingForm::ask(std::function<Errand()> prepare) {
    connect(button_, &QPushButton::clicked, this, [this, prepare = std::move(prepare)] {
        try {
            run(prepare());
        } catch (const std::runtime_error& error) {
            tell(translated(messageOf(error)), false);
        }
    });
    open();
    const auto fields = findChildren<QLineEdit*>();
    const auto empty = std::ranges::find_if(fields, [](const QLineEdit* field) { return field->text().isEmpty(); });
    if (empty != fields.end()) (*empty)->setFocus();
}

void WaitingForm::run(Errand errand) {
    const QPointer focused = focusWidget();
    const auto resume = [this, focused](const QString& cause) {
        tell(cause, false);
        if (focused) focused->setFocus();
        if (auto* field = qobject_cast<QLineEdit*>(focused.data())) field->selectAll();
    };
    tell(tr("Waiting for the station…"), true);
    const auto whole = [resume, errand = std::move(errand)] {
        return [resume, then = errand()] {
            resume({});
            then();
        };
    };
    runErrand(this, whole, resume);
}

void WaitingForm::tell(const QString& text, bool waiting) {
    body_->setEnabled(!waiting);
    button_->setEnabled(!waiting);
    notice_->setRole(waiting ? Theme::Role::Secondary : Theme::Role::Fault);
    notice_->tell(waiting ? text : sentenceOf(text));
    layout()->activate();
    resize(width(), layout()->hasHeightForWidth() ? layout()->totalHeightForWidth(width()) : sizeHint().height());
}

}  // namespace bumpless
