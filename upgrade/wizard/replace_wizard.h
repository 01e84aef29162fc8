#pragma once

#include <QWizard>

#include "upgrade/wizard/runner.h"

namespace bumpless::upgrade {

/// Guides through replacing the unit of a pair that is not in control, up to a synchronized pair on the same software.
class ReplaceWizard : public QWizard {
    Q_OBJECT

public:
    ReplaceWizard(const client::Target& target, QWidget* parent);

private:
    QWizardPage* choicePage();
    QWizardPage* folderPage();
    QWizardPage* exchangePage();
    QWizardPage* softwarePage();
    QWizardPage* resultPage();

    /// Why the unit that was chosen cannot be replaced now; empty if it can.
    QString obstacleTo(const UnitView& other) const;

    const client::Target target_;
    std::ptrdiff_t chosen_ = 0;  // the unit's place in the station
    Runner runner_;
};

}  // namespace bumpless::upgrade
