#include <QGridLayout>
#include <QPainter>
#include <QToolButton>
#include <array>

#include "monitor/views/status/status_text.h"
#include "monitor/views/status/status_views.h"
#include "resources/translations/translated.h"

namespace bumpless {
namespace {

using Role = Theme::Role;
using scan::CoreState;
using scan::RunCommand;

/// Figures that change at every poll cannot be read, and laying them out costs more than all else in the window.
constexpr int kTimesEveryMs = 500;

class TimesTable : public QWidget {
public:
    void setStatistics(const scan::Statistics& statistics) {
        rows_ = {statistics.precycle, statistics.program, statistics.postcycle, statistics.jitter};
        update();
    }

    QSize sizeHint() const override { return {240, int(rows_.size() + 1) * fontMetrics().lineSpacing()}; }

protected:
    void paintEvent(QPaintEvent*) override {
        QPainter painter(this);
        const int height = fontMetrics().lineSpacing(), column = width() * 19 / 100;
        const auto drawRow = [&](int row, const QString& label, const QStringList& cells) {
            painter.setFont(font());
            painter.setPen(Theme::color(Role::Secondary));
            painter.drawText(QRect(0, row * height, width(), height), Qt::AlignVCenter, label);
            if (row > 0) painter.setFont(Theme::codeFont());
            if (row > 0) painter.setPen(Theme::color(Role::Text));
            for (int i = 0; i < cells.size(); ++i) {
                painter.drawText(QRect(0, row * height, width() - int(cells.size() - 1 - i) * column, height),
                                 Qt::AlignRight | Qt::AlignVCenter, cells[i]);
            }
        };
        drawRow(0, CorePanels::tr("Time, µs"),
                {CorePanels::tr("last"), CorePanels::tr("min"), CorePanels::tr("mean"), CorePanels::tr("max")});
        const QStringList labels{CorePanels::tr("Precycle"), CorePanels::tr("Program"), CorePanels::tr("Postcycle"),
                                 CorePanels::tr("Jitter")};
        for (int row = 0; row < labels.size(); ++row) {
            const scan::Timing& timing = rows_[row];
            QStringList cells;
            for (const Nanos ns : {timing.last, timing.min, timing.mean(), timing.max}) {
                // Seven digits would run into the next column.
                cells << (ns >= 1000 * kMillisecond ? CorePanels::tr("%1 s").arg(double(ns) / 1e9, 0, 'g', 3)
                                                    : QString::number(double(ns) / 1000, 'f', ns < 100'000 ? 1 : 0));
            }
            drawRow(row + 1, labels[row], cells);
        }
    }

private:
    std::array<scan::Timing, 4> rows_;
};

}  // namespace

bool CoreControl::appliesTo(CoreState state) const {
    if (command == RunCommand::Start) return state != CoreState::Running;
    if (command == RunCommand::Pause) return state == CoreState::Running;
    return state != CoreState::Faulted && (command != RunCommand::Stop || state != CoreState::Stopped);
}

QList<CoreControl> coreControls() {
    return {{RunCommand::Start, Icon::Start, CorePanels::tr("Start")},
            {RunCommand::Pause, Icon::Pause, CorePanels::tr("Pause")},
            {RunCommand::SingleScan, Icon::Step, CorePanels::tr("Single scan")},
            {RunCommand::Stop, Icon::Stop, CorePanels::tr("Stop")}};
}

class CorePanels::Panel : public QWidget {
public:
    Panel(CorePanels& owner, std::uint32_t index) {
        auto* grid = new QGridLayout(this);
        grid->setContentsMargins(10, 6, 8, 8);
        grid->setHorizontalSpacing(0);
        grid->setVerticalSpacing(3);
        grid->addWidget(title_, 0, 0);
        grid->setColumnStretch(0, 1);
        for (const CoreControl& control : coreControls()) {
            auto* button = new QToolButton;
            button->setIcon(icon(control.symbol));
            button->setText(control.text);
            button->setToolTip(CorePanels::tr("%1: this core only").arg(control.text));
            button->setAutoRaise(true);
            connect(button, &QToolButton::clicked, &owner,
                    [&owner, index, command = control.command] { Q_EMIT owner.controlRequested(command, index); });
            buttons_.append({control, button});
            grid->addWidget(button, 0, int(buttons_.size()));
        }
        for (QWidget* row : std::initializer_list<QWidget*>{facts_, trouble_, times_}) {
            grid->addWidget(row, grid->rowCount(), 0, 1, -1);
        }
        for (QLabel* label : {title_, facts_, trouble_}) {
            label->setTextFormat(Qt::RichText);
            label->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
        }
        trouble_->setObjectName("trouble");
        trouble_->setWordWrap(true);
        trouble_->setTextInteractionFlags(Qt::LinksAccessibleByMouse | Qt::LinksAccessibleByKeyboard);
        connect(trouble_, &QLabel::linkActivated, &owner,
                [this, &owner] { Q_EMIT owner.sourceRequested(fault_.file.c_str(), int(fault_.line)); });
    }

    void present(const protocol::CoreStatus& core, bool live, bool mayControl, bool withTimes) {
        const QString title = "<b>" + tinted(Role::Text, core.name.c_str()) + "</b>&nbsp; " + stateOf(core);
        title_->setText(live ? title : "<s>" + title + "</s>");
        for (const auto& [control, button] : std::as_const(buttons_))
            button->setEnabled(live && mayControl && control.appliesTo(core.state));

        QStringList troubles;
        fault_ = core.fault.value_or(protocol::FaultReport{});
        const QString fault = tinted(Role::Fault, translated(fault_.text()));
        if (core.fault) troubles << (fault_.file.empty() ? fault : "<a href='fault'>" + fault + "</a>");
        if (core.sharedStale) troubles << tinted(Role::Warning, CorePanels::tr("Running on previous shared values"));
        trouble_->setText(troubles.join("<br>"));
        trouble_->setVisible(!troubles.isEmpty());
        if (!withTimes && !facts_->text().isEmpty()) return;

        const scan::Statistics& measured = core.statistics;
        facts_->setText(tinted(Role::Secondary, CorePanels::tr("Cycle %1 ms · load %2 % · %3")
                                                    .arg(double(core.period) / 1e6)
                                                    .arg(measured.load * 100, 0, 'f', 2)
                                                    .arg(core.realTime ? CorePanels::tr("real-time")
                                                                       : CorePanels::tr("not real-time"))) +
                        "<br>" + tinted(Role::Secondary, CorePanels::tr("Scans %1 · ").arg(measured.cycles)) +
                        tinted(measured.overruns > 0 ? Role::Warning : Role::Secondary,
                               CorePanels::tr("overruns %1").arg(measured.overruns)));
        times_->setStatistics(measured);
    }

protected:
    void paintEvent(QPaintEvent*) override { QPainter(this).fillRect(rect(), Theme::color(Role::Base)); }

private:
    QLabel *title_ = new QLabel, *facts_ = new QLabel, *trouble_ = new QLabel;
    TimesTable* times_ = new TimesTable;
    QList<std::pair<CoreControl, QToolButton*>> buttons_;
    protocol::FaultReport fault_;
};

CorePanels::CorePanels(Session& session) : session_(session), hint_(new QLabel) {
    setWidget(new QWidget);
    auto* column = new QVBoxLayout(widget());
    column->setContentsMargins(6, 6, 6, 6);
    column->addWidget(hint_);
    column->addStretch();
    hint_->setWordWrap(true);
    setWidgetResizable(true);
    setFrameShape(NoFrame);
    setMinimumWidth(320);
    connect(&session, &Session::updated, this, &CorePanels::refresh);
    connect(&Theme::instance(), &Theme::changed, this, [this] {
        timesShown_.invalidate();
        refresh();
    });
}

void CorePanels::refresh() {
    if (!isVisible()) return;
    const std::vector<protocol::CoreStatus>& cores = session_.status().cores;
    hint_->setText(tinted(Role::Secondary,
                          tr("Press Download to run the project. Each core's state and scan times appear here.")));
    hint_->setVisible(cores.empty());
    while (std::size_t(panels_.size()) > cores.size()) delete panels_.takeLast();
    while (std::size_t(panels_.size()) < cores.size()) {
        panels_ << new Panel(*this, std::uint32_t(panels_.size()));
        static_cast<QVBoxLayout*>(widget()->layout())->insertWidget(int(panels_.size()), panels_.last());
    }
    const bool withTimes = !timesShown_.isValid() || timesShown_.hasExpired(kTimesEveryMs);
    if (withTimes) timesShown_.start();
    for (std::size_t i = 0; i < cores.size(); ++i) {
        panels_[int(i)]->present(cores[i], session_.state() == Session::State::Online,
                                 session_.status().allows(protocol::kEngineer), withTimes);
    }
}

}  // namespace bumpless
