#pragma once

#include <QDialog>
#include <functional>

class QFormLayout;
class QLineEdit;

namespace bumpless {

class Notice;

/// Talks to a station on another thread, and returns what is then to be done on the window's.
using Errand = std::function<std::function<void()>()>;

/// Nothing more happens once `owner` has gone. `failed` gets the text of a std::runtime_error.
void runErrand(QObject* owner, Errand errand, std::function<void(const QString&)> failed);

/// A form whose act has to wait for a station. It stays open meanwhile, and shows why if the act fails.
class WaitingForm : public QDialog {
    Q_OBJECT

public:
    /// The button is named `act`.
    WaitingForm(QWidget* parent, const QString& act);

    QFormLayout* rows() const { return rows_; }
    QLineEdit* addField(const QString& id, const QString& label, const QString& text = {});
    QLineEdit* addPassword(const QString& id, const QString& label);
    /// Two fields that must agree. The result gives the password, or throws.
    std::function<std::string()> addNewPassword(const QString& placeholder);

    /// `prepare` reads the fields, and may throw std::runtime_error. The errand's result has to close the form.
    void ask(std::function<Errand()> prepare);
    void run(Errand errand);

private:
    void tell(const QString& text, bool waiting);

    QWidget* body_;
    QFormLayout* rows_;
    Notice* notice_;
    QPushButton* button_;
};

/// An error as a sentence of its own.
QString sentenceOf(const QString& cause);

}  // namespace bumpless
