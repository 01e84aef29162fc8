#include "upgrade/wizard/wizard.h"

#include <QMessageBox>
#include <QPushButton>

#include "resources/translations/translated.h"
#include "runtime/core/message_error.h"
#include "upgrade/procedure/history.h"
#include "upgrade/procedure/steps.h"
#include "upgrade/wizard/drawings.h"
#include "upgrade/wizard/output_trend.h"
#include "upgrade/wizard/pages.h"

namespace bumpless::upgrade {
namespace {

QMessageBox* openMessage(QWidget* parent, QMessageBox::Icon icon, const QString& text) {
    auto* box = new QMessageBox(icon, parent->windowTitle(), text, QMessageBox::NoButton, parent);
    box->setTextFormat(Qt::PlainText);
    box->setAttribute(Qt::WA_DeleteOnClose);
    QTimer::singleShot(0, box, [box] { box->open(); });  // once the caller has added its buttons
    return box;
}

}  // namespace

Wizard::Wizard(const client::Target& target, QString historyFile, const QString& package, QWidget* parent)
    : QWizard(parent), runner_(target), historyFile_(std::move(historyFile)), stages_(new StageList) {
    setWindowTitle(tr("System software of %1").arg(runner_.stationName()));
    setWizardStyle(ClassicStyle);
    // Without a default button, a stray Return does no step.
    setOptions(NoBackButtonOnStartPage | NoBackButtonOnLastPage | NoCancelButtonOnLastPage | NoDefaultButton);
    button(CancelButton)->setFocusPolicy(Qt::ClickFocus);  // it would take the focus, and Return, from a busy button
    setSideWidget(stages_);
    setPage(kChoicePage, new ChoicePage(runner_, package));
    setPage(kChecksPage, new ChecksPage(runner_));
    setPage(kStepPage, new StepPage(runner_, new OutputTrend(target)));
    setPage(kReportPage, new ReportPage(runner_));
    resize(1040, 660);
    connect(&runner_, &Runner::changed, this, &Wizard::refresh);
    connect(this, &QWizard::currentIdChanged, this, &Wizard::refresh);
}

void Wizard::refresh() {
    const Runner::State& state = runner_.state();
    keepInHistory();
    if (currentId() == kStepPage && runner_.ended() && !runner_.busy()) return next();
    button(BackButton)->setVisible(currentId() == kChecksPage);

    QStringList titles{tr("Choose the software"), tr("Checks")};
    const int firstStep = static_cast<int>(titles.size());
    for (const Step step : kSteps)
        titles << QString("%1. %2").arg(static_cast<int>(step)).arg(translated(titleOf(step, state.goal.kind)));
    titles << tr("Report");
    if (currentId() == kReportPage) {
        stages_->setStages(titles, firstStep + static_cast<int>(state.journal->reached),
                           static_cast<int>(titles.size()) - 1);
    } else if (currentId() != kStepPage) {
        stages_->setStages(titles, currentId(), currentId());
    } else if (!runner_.busy() && state.next) {
        const int current = firstStep + static_cast<int>(*state.next) - 1;
        stages_->setStages(titles, current, current);
    }
}

void Wizard::keepInHistory() {
    const Runner::State& state = runner_.state();
    if (!state.journal || state.journal->entries.empty() ||
        std::exchange(keptRevision_, state.station.revision) == state.station.revision)
        return;
    try {
        if (!historyFile_.isEmpty())
            History(historyFile_.toStdString()).keep({runner_.stationName().toStdString(), *state.journal});
    } catch (const std::runtime_error& error) {
        historyFile_.clear();
        openMessage(this, QMessageBox::Warning,
                    tr("This will be missing from the history, so save its report at the end. %1")
                        .arg(translated(messageOf(error))));
    }
}

void Wizard::reject() {
    const Journal* open = runner_.state().station.openJournal();
    if (currentId() != kStepPage || (open == nullptr && !runner_.busy())) return QWizard::reject();
    if (open == nullptr) return;  // the first step is under way, and takes a moment only
    QMessageBox* question =
        openMessage(this, QMessageBox::Question,
                    tr("Cancel the %1 of %2?").arg(translated(wordFor(open->kind)), runner_.stationName()));
    question->setInformativeText(
        (runner_.busy() ? tr("The step that is under way ends first. ") : QString()) +
        translated(effectOfCancelling(runner_.state().station)) +
        tr("\n\nIf you leave it unfinished, any workstation can resume it or roll it back later."));
    QPushButton* goBack =
        question->addButton(tr("Go back to %1").arg(open->from.version.c_str()), QMessageBox::AcceptRole);
    QPushButton* leave = question->addButton(tr("Leave it unfinished"), QMessageBox::DestructiveRole);
    question->setDefaultButton(question->addButton(tr("Stay here"), QMessageBox::RejectRole));
    connect(goBack, &QPushButton::clicked, &runner_, &Runner::cancel);
    connect(leave, &QPushButton::clicked, this, [this] { QWizard::reject(); }, Qt::QueuedConnection);
}

}  // namespace bumpless::upgrade
