#pragma once

#include <QWizard>

#include "upgrade/wizard/runner.h"

namespace bumpless::upgrade {

class StageList;

/// Guides through an upgrade or a rollback of one station, or offers to resume or roll back an unfinished one.
class Wizard : public QWizard {
    Q_OBJECT

public:
    Wizard(const client::Target& target, QString historyFile, const QString& package, QWidget* parent);

    /// With an upgrade under way, says what going back will do, and asks first.
    void reject() override;

private:
    void refresh();
    void keepInHistory();

    Runner runner_;
    QString historyFile_;
    StageList* stages_;
    std::uint64_t keptRevision_ = 0;
};

}  // namespace bumpless::upgrade
