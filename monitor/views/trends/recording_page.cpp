#include "monitor/views/trends/recording_page.h"

#include <QFileInfo>
#include <QFormLayout>
#include <QHeaderView>
#include <QSpinBox>
#include <QTreeWidget>

#include "monitor/views/notice.h"
#include "monitor/views/trends/historian.h"
#include "monitor/views/trends/scales.h"

namespace bumpless {
namespace {

QString percent(double share) { return QString::number(100 * share, 'f', 2) + " %"; }

}  // namespace

RecordingPage::RecordingPage(Historian& historian)
    : historian_(historian),
      archive_(new Notice(Theme::Role::Text)),
      verdict_(new Notice(Theme::Role::Text)),
      requests_(new Notice),
      threads_(new QTreeWidget) {
    setFrameShape(NoFrame);
    setWidgetResizable(true);
    setWidget(new QWidget);
    auto* form = new QFormLayout;
    auto* page = new QVBoxLayout(widget());
    page->setContentsMargins(18, 8, 18, 12);
    page->addLayout(form);
    page->addStretch();
    form->setHorizontalSpacing(18);
    const auto addHeading = [&](const QString& text) {
        auto* heading = new QLabel("<b>" + text + "</b>");
        heading->setContentsMargins(0, 8, 0, 0);
        form->addRow(heading);
    };
    const auto addSetting = [&](const QString& label, const QString& zero, std::int64_t trends::Setup::* setting,
                                const char* key) {
        auto* box = new QSpinBox;
        box->setRange(0, static_cast<int>(settings::ruleAt({"trends", key}).most));
        box->setSpecialValueText(zero);
        box->setFixedWidth(130);
        form->addRow(label, box);
        const auto reflect = [=, this] { box->setValue(static_cast<int>(historian_.setup().*setting)); };
        // Not at each keystroke: a limit that is half typed would drop records.
        connect(box, &QSpinBox::editingFinished, this, [=, this] {
            historian_.edit(tr("Change the recording"), [&](trends::Setup& setup) { setup.*setting = box->value(); });
        });
        connect(&historian, &Historian::setupChanged, box, reflect);
        reflect();
    };
    addHeading(tr("Archive"));
    archive_->setTextInteractionFlags(Qt::TextSelectableByMouse);
    archive_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    form->addRow(archive_);
    addSetting(tr("Sampling period, ms"), tr("Every scan"), &trends::Setup::period, "period_ms");
    addSetting(tr("Keep records for, days"), tr("No limit"), &trends::Setup::keepDays, "keep_days");
    addSetting(tr("Largest size, MB"), tr("No limit"), &trends::Setup::maxMegabytes, "max_megabytes");

    addHeading(tr("Periodic threads"));
    threads_->setHeaderLabels(
        {tr("Thread"), tr("Period"), tr("Scheduling"), tr("Utilisation"), tr("Longest run"), tr("Overruns")});
    threads_->setRootIsDecorated(false);
    threads_->setSelectionMode(QAbstractItemView::NoSelection);
    threads_->header()->setSectionResizeMode(QHeaderView::Stretch);
    threads_->setFixedHeight(4 * fontMetrics().height() + 14);
    form->addRow(threads_);
    form->addRow(verdict_);
    addHeading(tr("Requests"));
    form->addRow(requests_);
    connect(&historian, &Historian::checked, this, &RecordingPage::showHealth);
    showHealth();
}

void RecordingPage::showHealth() {
    const trends::Database* database = historian_.database();
    const QFileInfo file(database ? QString::fromStdString(database->archive()) : QString());
    archive_->setText(database ? file.filePath() + "\n" +
                                     locale().formattedDataSize(file.size(), 1, QLocale::DataSizeSIFormat)
                               : tr("The workstation records while it is connected to a controller."));

    const auto& [sourceProblem, archiveProblem, threads, requests] = historian_.health();
    threads_->clear();
    threads_->setHidden(threads.empty());
    double total = 0;
    for (const trends::ThreadLoad& thread : threads) {
        total += thread.utilisation;
        new QTreeWidgetItem(threads_,
                            {QString::fromStdString(thread.name), durationText(thread.period),
                             thread.realTime ? tr("real-time") : tr("ordinary"), percent(thread.utilisation),
                             QString::number(thread.longestMs, 'f', 1) + " ms", QString::number(thread.overruns)});
    }
    const double bound = trends::rateMonotonicBound(threads.size());
    verdict_->setRole(total > bound ? Theme::Role::Warning : Theme::Role::Text);
    verdict_->setText(
        threads.empty()
            ? tr("None run while nothing is recorded.")
            : tr("Together they use %1 of a processor. The rate-monotonic bound for %2 threads is %3, which "
                 "leaves %4 for requests.")
                  .arg(percent(total), QString::number(threads.size()), percent(bound),
                       percent(std::max(bound - total, 0.0))));
    requests_->setText(tr("Queued: %1 live, %2 history, %3 export. Waiting for a record: %4.\n"
                          "Served: %5. Times that the reader inherited a higher priority: %6.")
                           .arg(requests.queued[2])
                           .arg(requests.queued[1])
                           .arg(requests.queued[0])
                           .arg(requests.held)
                           .arg(requests.served)
                           .arg(requests.inherited));
}

}  // namespace bumpless
