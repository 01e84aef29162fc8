#pragma once

#include <QTemporaryDir>
#include <QWidget>

#include "monitor/views/session.h"
#include "monitor/views/trends/historian.h"

class QMenu;

namespace bumpless {
class TrendCanvas;
}

namespace bumpless::upgrade {

/// Every scan of chosen outputs, from whichever unit is in control. The first few are chosen to begin with.
class OutputTrend : public QWidget {
    Q_OBJECT

public:
    explicit OutputTrend(const client::Target& target);
    ~OutputTrend() override;

private:
    void listOutputs();
    void offer(const QString& name, bool chosen);
    void plotChosen();

    QTemporaryDir folder_;
    Session session_;
    Historian historian_;
    TrendCanvas* canvas_;
    QMenu* outputs_;
};

}  // namespace bumpless::upgrade
