#pragma once

#include <QWizardPage>

#include "upgrade/wizard/runner.h"

class QLabel;
class QLineEdit;
class QPlainTextEdit;
class QProgressBar;
class QRadioButton;

namespace bumpless::upgrade {

enum Page { kChoicePage, kChecksPage, kStepPage, kReportPage };

/// Upgrade, roll back, or deal with what is unfinished.
class ChoicePage : public QWizardPage {
    Q_OBJECT

public:
    ChoicePage(Runner& runner, const QString& package);

    bool isComplete() const override;
    bool validatePage() override;
    int nextId() const override;

private:
    void refresh();
    void aim();

    Runner& runner_;
    QRadioButton *upgrade_, *rollback_, *resume_, *takeBack_;
    QWidget* fileRow_;
    QLineEdit* file_;
    QLabel* unfinished_;
    QPlainTextEdit* details_;
};

class ChecksPage : public QWizardPage {
    Q_OBJECT

public:
    explicit ChecksPage(Runner& runner);
    bool isComplete() const override;

private:
    void refresh();

    Runner& runner_;
    std::vector<std::array<QLabel*, 4>> rows_;
};

/// Shows whichever step is next. The wizard's forward button does it.
class StepPage : public QWizardPage {
    Q_OBJECT

public:
    StepPage(Runner& runner, QWidget* trend);

    void initializePage() override;
    bool isComplete() const override;
    bool validatePage() override;

private:
    void refresh();

    Runner& runner_;
    Step shown_ = Step::Confirm;
    QLabel *effect_, *activity_;
    QProgressBar *stepBar_, *wholeBar_;
    QString progress_;
    QTimer sincePress_;  // some steps are quicker than a double click, which must not do two
};

class ReportPage : public QWizardPage {
    Q_OBJECT

public:
    explicit ReportPage(Runner& runner);
};

}  // namespace bumpless::upgrade
