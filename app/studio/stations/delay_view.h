#pragma once

#include <QThreadPool>
#include <QWidget>
#include <atomic>

#include "monitor/delay/measure.h"

class QTreeWidget;

namespace bumpless {

class DelayHistogram;
class Notice;
class Session;

/// Measures the connected station's reception delay, keeps each run, and compares two of them.
class DelayView : public QWidget {
    Q_OBJECT

public:
    enum Column { Label, Mean, Deviation, Maximum, Minimum, Interruptions, Signals, Period, Began };

    /// The runs are files in `folder`.
    DelayView(Session& session, const QString& folder);
    /// Ends a measurement, and keeps what it has so far.
    ~DelayView() override;

    /// Throws std::runtime_error.
    void importRun(const QString& path);

private:
    struct Kept {
        QString file;
        delay::Run run;
    };

    void addTools();
    void loadRuns();
    void askToMeasure();
    void measure(const delay::Options& options);
    void finish(const QString& failure);
    void askToImport();
    void askToExport();
    void askToDelete();
    QString freeFile() const;
    Kept* find(const QString& file);
    void tick(const QString& file, bool on);
    void refresh();
    void updateTools();

    Session& session_;
    QString folder_;
    QList<Kept> runs_;      // newest first
    QStringList compared_;  // files; two at most
    QString measuring_;     // the file that it will have
    DelayHistogram* histogram_;
    QTreeWidget* table_;
    Notice* state_;
    QAction *measure_, *stop_, *export_, *delete_;
    std::atomic<bool> stopping_ = false;
    QThreadPool worker_;
};

}  // namespace bumpless
