#pragma once

#include <QFrame>
#include <QScrollArea>

#include "monitor/views/session.h"

class QLabel;
class QLineEdit;
class QPushButton;

namespace bumpless {

class Notice;

/// One PID block: its values and mode, and changes to them within its limits, each confirmed.
class Faceplate : public QFrame {
    Q_OBJECT

public:
    Faceplate(Session& session, const QString& instance);

private:
    class Bar;

    QString read(const char* member) const;
    double number(const char* member) const;
    void refresh();
    void askForMode(bool automatic);
    void askForValue(QLineEdit* entry, const char* member, const QString& what, const char* low, const char* high);

    Session& session_;
    const QString instance_;
    QLabel *measured_, *setpoint_, *output_;
    Bar *measuredBar_, *outputBar_;
    QLineEdit *newSetpoint_, *newOutput_;
    QPushButton *automatic_, *manual_;
    Notice* note_;
    QString mistake_;
};

/// A faceplate for each PID block of the running application.
class Faceplates : public QScrollArea {
    Q_OBJECT

public:
    explicit Faceplates(Session& session);

private:
    void fill();

    Session& session_;
    std::shared_ptr<const symbols::Symbols> symbols_;
};

}  // namespace bumpless
