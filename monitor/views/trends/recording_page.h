#pragma once

#include <QScrollArea>

class QTreeWidget;

namespace bumpless {

class Historian;
class Notice;

/// The recording's settings, and the load of the database's threads.
class RecordingPage : public QScrollArea {
    Q_OBJECT

public:
    explicit RecordingPage(Historian& historian);

private:
    void showHealth();

    Historian& historian_;
    Notice *archive_, *verdict_, *requests_;
    QTreeWidget* threads_;
};

}  // namespace bumpless
