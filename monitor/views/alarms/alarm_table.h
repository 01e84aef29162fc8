#pragma once

#include <QWidget>

namespace bumpless {

class Historian;

/// Sets the project's alarms up.
class AlarmTable : public QWidget {
    Q_OBJECT

public:
    enum Column { Name, Variable, Kind, Limit, Deadband, Delay, Priority, Guidance, ColumnCount };

    explicit AlarmTable(Historian& historian);
};

}  // namespace bumpless
