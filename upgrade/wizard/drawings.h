#pragma once

#include <QWidget>

#include "upgrade/wizard/runner.h"

namespace bumpless::upgrade {

/// Both units with role and version, the link between them, and a notice while there is no redundancy.
class PairDrawing : public QWidget {
    Q_OBJECT

public:
    explicit PairDrawing(const Runner& runner);

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    const Runner& runner_;
};

/// The stages of the wizard, one below the other, with those that are done and the current one marked.
class StageList : public QWidget {
    Q_OBJECT

public:
    StageList();

    /// `done` may be less than `current`, if it ended early.
    void setStages(const QStringList& titles, int done, int current);

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    QStringList titles_;
    int done_ = 0, current_ = 0;
};

}  // namespace bumpless::upgrade
