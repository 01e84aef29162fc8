#pragma once

#include <QWidget>

#include "monitor/historian/alarms/alarm.h"

class QTreeWidget;

namespace bumpless {

class Historian;
class Notice;

/// The alarms that need the operator, or their history.
class AlarmList : public QWidget {
    Q_OBJECT

public:
    enum Column { Priority, Raised, Name, State, Detail };

    explicit AlarmList(Historian& historian);

Q_SIGNALS:
    void trendRequested(const std::string& variable, trends::Time time);

private:
    void fill();
    void showSelected();
    const alarms::Alarm* selected() const;

    Historian& historian_;
    std::vector<alarms::Alarm> shown_;
    QTreeWidget* list_;
    Notice *summary_, *blind_, *guidance_;
    QAction *acknowledge_, *acknowledgeAll_, *trend_, *history_;
};

}  // namespace bumpless
