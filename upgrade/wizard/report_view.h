#pragma once

#include <QWidget>

#include "upgrade/procedure/history.h"

class QPlainTextEdit;

namespace bumpless::upgrade {

/// The report of one upgrade, with a button to save it.
class ReportView : public QWidget {
    Q_OBJECT

public:
    ReportView();
    void setItem(const History::Item& item);

private:
    void save();

    QPlainTextEdit* text_;
    QString fileName_;
};

/// A window with all that a history holds. Throws std::runtime_error if it cannot be read.
QWidget* makeHistoryWindow(const QString& historyFile, QWidget* parent);

}  // namespace bumpless::upgrade
