#include "upgrade/wizard/pages.h"

#include <QApplication>
#include <QFileDialog>
#include <QGridLayout>
#include <QLabel>
#include <QLineEdit>
#include <QPlainTextEdit>
#include <QProgressBar>
#include <QPushButton>
#include <QRadioButton>
#include <QScrollArea>

#include "resources/theme/icons.h"
#include "resources/translations/translated.h"
#include "upgrade/procedure/report.h"
#include "upgrade/procedure/steps.h"
#include "upgrade/wizard/drawings.h"
#include "upgrade/wizard/labels.h"
#include "upgrade/wizard/report_view.h"

namespace bumpless::upgrade {
namespace {

using Role = Theme::Role;

constexpr int kBarSteps = 100;

QProgressBar* thinBar() {
    auto* bar = new QProgressBar;
    bar->setRange(0, kBarSteps);
    bar->setValue(0);
    bar->setTextVisible(false);
    bar->setFixedHeight(6);
    bar->setStyleSheet(QString("QProgressBar { border: none; background: %1; } QProgressBar::chunk { background: %2; }")
                           .arg(Theme::color(Role::Border).name(), Theme::color(Role::Selection).name()));
    return bar;
}

QString actOf(Step step, const Runner::State& state) {
    const UnitView* standby = state.station.standby();
    const QString unit =
        standby != nullptr ? StepPage::tr("unit %1").arg(standby->name.c_str()) : StepPage::tr("the standby");
    switch (step) {
    case Step::Confirm: return StepPage::tr("Confirm and begin");
    case Step::StopStandby: return StepPage::tr("Stop %1").arg(unit);
    case Step::Load: return StepPage::tr("Load and start %1").arg(unit);
    case Step::Equalize: return StepPage::tr("Equalize %1").arg(unit);
    case Step::HandOver: return StepPage::tr("Hand over to %1").arg(unit);
    case Step::Finish: return StepPage::tr("Restart %1").arg(unit);
    }
    return {};
}

}  // namespace

ChoicePage::ChoicePage(Runner& runner, const QString& package)
    : runner_(runner),
      upgrade_(new QRadioButton(tr("Upgrade with a package"))),
      rollback_(new QRadioButton),
      resume_(new QRadioButton(tr("Resume it"))),
      takeBack_(new QRadioButton(tr("Roll it back"))),
      fileRow_(new QWidget),
      file_(new QLineEdit(package)),
      unfinished_(wrappedLabel("unfinished")),
      details_(new QPlainTextEdit) {
    setTitle(tr("Choose the system software"));
    file_->setObjectName("package");
    file_->setPlaceholderText(tr("A signed package, as 'bumpless package' makes it"));
    auto* browse = new QPushButton(icon(Icon::Open), tr("Browse…"));
    browse->setAutoDefault(false);
    auto* row = new QHBoxLayout(fileRow_);
    row->setContentsMargins(22, 0, 0, 0);
    row->addWidget(file_);
    row->addWidget(browse);
    details_->setReadOnly(true);
    details_->setPlaceholderText(tr("The version and its release notes will show here."));
    auto* layout = new QVBoxLayout(this);
    layout->setSpacing(8);
    for (QWidget* part :
         QWidgetList{new PairDrawing(runner), unfinished_, resume_, takeBack_, upgrade_, fileRow_, rollback_, details_})
        layout->addWidget(part);
    upgrade_->setChecked(true);

    connect(browse, &QPushButton::clicked, this, [this] {
        const QString path = QFileDialog::getOpenFileName(this, tr("System software package"), file_->text());
        if (!path.isEmpty()) file_->setText(path);
    });
    connect(file_, &QLineEdit::textChanged, this, &ChoicePage::aim);
    for (QRadioButton* choice : {upgrade_, rollback_, resume_, takeBack_}) {
        connect(choice, &QRadioButton::toggled, this, [this](bool chosen) { chosen ? aim() : void(); });
    }
    connect(&runner, &Runner::changed, this, &ChoicePage::refresh);
    aim();
}

void ChoicePage::aim() {
    runner_.aimAt([path = file_->text().toStdString(), back = rollback_->isChecked(),
                   fresh = upgrade_->isChecked()](const StationView& station) {
        if (back) return Goal::ofRollback(station);
        Goal chosen = path.empty() ? Goal{} : Goal::ofPackage(path);
        const Journal* open = station.openJournal();
        return fresh || open == nullptr || chosen.to == open->to ? chosen : Goal::ofJournal(*open);
    });
}

void ChoicePage::refresh() {
    if (wizard() != nullptr && wizard()->currentId() > kChoicePage) return;
    const Runner::State& state = runner_.state();
    const Journal* open = state.station.openJournal();
    for (QWidget* part : QWidgetList{unfinished_, resume_, takeBack_}) part->setVisible(open != nullptr);
    for (QWidget* part : {upgrade_, rollback_}) part->setVisible(open == nullptr);
    if ((open != nullptr) == (upgrade_->isChecked() || rollback_->isChecked())) {
        return (open == nullptr ? upgrade_ : open->goingBack ? takeBack_ : resume_)->setChecked(true);
    }
    if (open != nullptr) {
        resume_->setEnabled(!open->goingBack);
        setText(unfinished_,
                tr("The %1 from %2 to %3, which %4 began at %5, is unfinished.")
                    .arg(translated(wordFor(open->kind)), open->from.version.c_str(), open->to.version.c_str(),
                         open->entries.front().who.c_str(), timeText(open->entries.front().time).c_str()),
                Role::Warning);
    }
    // To resume, the package is needed only if no unit has it yet.
    fileRow_->setVisible(open == nullptr || (open->kind == Kind::Upgrade && open->reached < Step::Load));
    fileRow_->setEnabled(upgrade_->isChecked() || resume_->isChecked());
    const auto earlier = Goal::ofRollback(state.station).to;
    rollback_->setEnabled(earlier.has_value());
    rollback_->setText(earlier ? tr("Roll back to version %1").arg(earlier->version.c_str())
                               : tr("Roll back (the station has no earlier software)"));

    QString details = runner_.error().isEmpty() ? translated(state.goal.problem) : runner_.error();
    if (takeBack_->isChecked()) {
        details = translated(effectOfCancelling(state.station));
    } else if (const auto& to = state.goal.to) {
        details = tr("Version %1 for %2\nSHA-256 %3\n\n%4")
                      .arg(to->version.c_str(), to->architecture.c_str(), to->sha256.c_str(), to->notes.c_str());
    }
    if (details != details_->toPlainText()) details_->setPlainText(details);
    setButtonText(QWizard::NextButton, takeBack_->isChecked() ? tr("Go back now") : tr("Run the checks"));
    Q_EMIT completeChanged();
}

bool ChoicePage::isComplete() const {
    return runner_.state().heard && !runner_.busy() && (!upgrade_->isChecked() || !file_->text().isEmpty());
}

bool ChoicePage::validatePage() {
    if (takeBack_->isChecked()) runner_.cancel();
    return true;
}

int ChoicePage::nextId() const { return takeBack_->isChecked() ? kStepPage : kChecksPage; }

ChecksPage::ChecksPage(Runner& runner) : runner_(runner) {
    setTitle(tr("Checks"));
    setButtonText(QWizard::NextButton, tr("Go to the steps"));
    auto* sheet = new QWidget;
    sheet->setBackgroundRole(QPalette::Base);
    auto* grid = new QGridLayout(sheet);
    grid->setHorizontalSpacing(14);
    grid->setVerticalSpacing(12);
    for (int column = 0; const QString& heading : {tr("Check"), tr("Result"), tr("Found"), tr("Needed")}) {
        QLabel* label = wrappedLabel();
        setText(label, heading, Role::Secondary);
        grid->addWidget(label, 0, column++);
    }
    for (std::size_t count = runChecks({}, {}, Step::Confirm).size(); rows_.size() < count;) {
        rows_.push_back({wrappedLabel(), wrappedLabel("result"), wrappedLabel("found"), wrappedLabel()});
        for (int column = 0; QLabel * label : rows_.back()) {
            if (column >= 2) label->setMinimumWidth(120);  // a long path is cut off, and does not widen the page
            grid->addWidget(label, static_cast<int>(rows_.size()), column++);
        }
    }
    grid->setColumnMinimumWidth(0, 120);
    grid->setColumnMinimumWidth(1, 56);
    grid->setColumnStretch(2, 3);
    grid->setColumnStretch(3, 2);
    grid->setRowStretch(grid->rowCount(), 1);
    auto* scroller = new QScrollArea;
    scroller->setWidget(sheet);
    scroller->setWidgetResizable(true);
    auto* layout = new QVBoxLayout(this);
    layout->addWidget(new PairDrawing(runner));
    layout->addWidget(scroller);
    connect(&runner, &Runner::changed, this, &ChecksPage::refresh);
}

void ChecksPage::refresh() {
    for (std::size_t index = 0; const Check& check : runner_.state().checks) {
        const auto& [title, result, found, needed] = rows_.at(index++);
        const Role role = check.result == Check::Result::Failed    ? Role::Fault
                          : check.result == Check::Result::Warning ? Role::Warning
                                                                   : Role::Text;
        setText(title, translated(check.title));
        setText(result, translated(wordFor(check.result)), role);
        setText(found, translated(joined({check.found, check.advice}, ".\n")), role);
        setText(needed, translated(check.needed), Role::Secondary);
    }
    Q_EMIT completeChanged();
}

bool ChecksPage::isComplete() const { return !runner_.busy() && firstFailure(runner_.state().checks) == nullptr; }

StepPage::StepPage(Runner& runner, QWidget* trend)
    : runner_(runner),
      effect_(wrappedLabel("effect")),
      activity_(wrappedLabel("activity")),
      stepBar_(thinBar()),
      wholeBar_(thinBar()) {
    setCommitPage(true);
    sincePress_.setSingleShot(true);
    sincePress_.setInterval(QApplication::doubleClickInterval());
    connect(&sincePress_, &QTimer::timeout, this, &StepPage::completeChanged);
    effect_->setMinimumHeight(2 * fontMetrics().lineSpacing());
    activity_->setMinimumHeight(2 * fontMetrics().lineSpacing());
    auto* bars = new QGridLayout;
    bars->addWidget(new QLabel(tr("This step")), 0, 0);
    bars->addWidget(stepBar_, 0, 1);
    bars->addWidget(new QLabel(tr("All steps")), 0, 2);
    bars->addWidget(wholeBar_, 0, 3);
    auto* layout = new QVBoxLayout(this);
    layout->setSpacing(8);
    layout->addWidget(effect_);
    layout->addWidget(new PairDrawing(runner));
    layout->addLayout(bars);
    layout->addWidget(activity_);
    layout->addWidget(trend, 1);
    connect(&runner, &Runner::changed, this, &StepPage::refresh);
    connect(&runner, &Runner::progressed, this, [this](const QString& activity, double fraction) {
        progress_ = activity;
        stepBar_->setValue(static_cast<int>(fraction * kBarSteps));
        refresh();
    });
}

void StepPage::initializePage() { sincePress_.start(); }

void StepPage::refresh() {
    const Runner::State& state = runner_.state();
    const Journal* open = state.station.openJournal();
    if (!runner_.busy()) {
        shown_ = state.next.value_or(shown_);
        stepBar_->setValue(0);
    }
    if (open != nullptr && open->goingBack) {
        setTitle(tr("Going back to version %1").arg(open->from.version.c_str()));
        setButtonText(QWizard::CommitButton, tr("Try again"));
        effect_->setText(translated(effectOfCancelling(state.station)));
    } else if (!runner_.busy() && state.goal.to) {
        setTitle(
            tr("Step %1 of 6: %2").arg(static_cast<int>(shown_)).arg(translated(titleOf(shown_, state.goal.kind))));
        setButtonText(QWizard::CommitButton, actOf(shown_, state));
        effect_->setText(translated(effectOf(shown_, state.goal.kind, state.station, *state.goal.to)));
    }
    wholeBar_->setValue(((static_cast<int>(shown_) - 1) * kBarSteps + stepBar_->value()) /
                        static_cast<int>(kSteps.size()));

    const Check* failure = open != nullptr && open->goingBack ? nullptr : firstFailure(state.checks);
    if (runner_.busy()) {
        setText(activity_, progress_);
    } else if (!runner_.error().isEmpty()) {
        setText(activity_, runner_.error(), Role::Fault);
    } else if (const auto cause = letDown(state.station)) {
        setText(activity_, tr("The last good software has started again: %1.").arg(translated(*cause)), Role::Fault);
    } else if (failure != nullptr) {
        setText(activity_, tr("Blocked: %1. %2").arg(translated(failure->found), translated(failure->advice)),
                Role::Warning);
    } else {
        setText(activity_, open != nullptr ? tr("Done: %1").arg(translated(open->entries.back().result))
                                           : tr("All checks have passed."));
    }
    Q_EMIT completeChanged();
}

bool StepPage::isComplete() const {
    if (sincePress_.isActive()) return false;
    const Journal* open = runner_.state().station.openJournal();
    return !runner_.busy() &&
           ((open != nullptr && open->goingBack) || runner_.ended() || firstFailure(runner_.state().checks) == nullptr);
}

bool StepPage::validatePage() {
    if (runner_.ended()) return true;
    sincePress_.start();
    progress_ = tr("Checking again");
    const Journal* open = runner_.state().station.openJournal();
    open != nullptr && open->goingBack ? runner_.cancel() : runner_.perform(shown_);
    return false;
}

ReportPage::ReportPage(Runner& runner) {
    setButtonText(QWizard::FinishButton, tr("Close"));
    auto* view = new ReportView;
    auto* layout = new QVBoxLayout(this);
    layout->addWidget(new PairDrawing(runner));
    layout->addWidget(view);
    connect(&runner, &Runner::changed, this, [this, view, &runner] {
        if (!runner.ended()) return;
        const Journal& journal = *runner.state().journal;
        view->setItem({runner.stationName().toStdString(), journal});
        setTitle(journal.outcome == Outcome::Done ? tr("Both units run version %1").arg(journal.to.version.c_str())
                 : journal.open()                 ? tr("Another workstation has ended it")
                                                  : tr("The %1 is %2: both units are back on version %3")
                                        .arg(translated(wordFor(journal.kind)),
                                             journal.failure.empty() ? tr("cancelled") : tr("stopped"),
                                             journal.from.version.c_str()));
    });
}

}  // namespace bumpless::upgrade
