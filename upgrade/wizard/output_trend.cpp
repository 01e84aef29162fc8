#include "upgrade/wizard/output_trend.h"

#include <QGridLayout>
#include <QLineEdit>
#include <QMenu>
#include <QToolButton>
#include <QToolTip>

#include "monitor/historian/recorder/selection.h"
#include "monitor/views/trends/trend_canvas.h"
#include "resources/theme/icons.h"
#include "resources/translations/translated.h"
#include "runtime/core/message_error.h"

namespace bumpless::upgrade {
namespace {

constexpr int kChosenAtFirst = 3;
constexpr std::size_t kMostPlots = 3;

void collectOutputs(const symbols::Core& core, const std::vector<symbols::Variable>& variables, const QString& owner,
                    QStringList& names) {
    for (const symbols::Variable& variable : variables) {
        const symbols::Type& type = core.types.at(variable.type);
        const QString name = owner + variable.name.c_str();
        if (variable.location.starts_with("%Q") && trends::isRecordable(type) && !variable.readCopy) names << name;
        if (owner.count('.') < 3) collectOutputs(core, type.members, name + ".", names);
    }
}

}  // namespace

OutputTrend::OutputTrend(const client::Target& target)
    : canvas_(new TrendCanvas(historian_)), outputs_(new QMenu(this)) {
    auto* button = new QToolButton;
    button->setText(tr("Outputs to watch"));
    button->setIcon(icon(Icon::Trend));
    button->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    button->setPopupMode(QToolButton::InstantPopup);
    button->setMenu(outputs_);
    auto* other = new QLineEdit;
    other->setPlaceholderText(tr("Or type the name of any variable, and press Enter"));
    canvas_->setHint(tr("Choose outputs to see them go on through the handover."));
    canvas_->timeWindow().zoom(30 * trends::kSecond, 0);
    auto* layout = new QGridLayout(this);
    layout->setContentsMargins({});
    layout->addWidget(button, 0, 0);
    layout->addWidget(other, 0, 1);
    layout->addWidget(canvas_, 1, 0, 1, 2);

    connect(other, &QLineEdit::returnPressed, this, [this, other] {
        try {
            if (!session_.symbols()) throw std::runtime_error(tr("the station has no application").toStdString());
            if (!trends::isRecordable(*symbols::resolve(*session_.symbols(), other->text().toStdString()).type)) {
                throw std::runtime_error(tr("only a number or a BOOL can be drawn").toStdString());
            }
            offer(other->text(), true);
            other->clear();
            plotChosen();
        } catch (const std::runtime_error& error) {
            QToolTip::showText(other->mapToGlobal(other->rect().bottomLeft()),
                               "<p>" + translated(messageOf(error)).toHtmlEscaped(), other);
        }
    });
    connect(outputs_, &QMenu::triggered, this, &OutputTrend::plotChosen);
    connect(&session_, &Session::updated, this, [this] {
        if (session_.symbols() == historian_.symbols()) return;
        historian_.setSymbols(session_.symbols());
        if (session_.symbols() && outputs_->isEmpty()) listOutputs();
    });
    session_.open(target);
}

OutputTrend::~OutputTrend() { delete canvas_; }  // before the historian that it draws from

void OutputTrend::listOutputs() {
    QStringList names;
    const auto& cores = session_.symbols()->cores;
    for (const symbols::Core& core : cores)
        collectOutputs(core, core.variables, cores.size() > 1 ? (core.name + ".").c_str() : "", names);
    for (int index = 0; index < names.size(); ++index) offer(names[index], index < kChosenAtFirst);
    plotChosen();
}

void OutputTrend::offer(const QString& name, bool chosen) {
    QAction* action = outputs_->addAction(name);
    action->setData(name);
    action->setCheckable(true);
    action->setChecked(chosen);
}

void OutputTrend::plotChosen() {
    trends::Group group{"Outputs"};
    for (const QAction* action : outputs_->actions()) {
        if (!action->isChecked()) continue;
        if (group.plots.size() < kMostPlots) group.plots.emplace_back();
        group.plots.back().push_back({action->data().toString().toStdString()});
    }
    historian_.setSetup({.period = trends::kEveryScan, .groups = {group}, .alarms = {}});
    if (!historian_.isRecording()) historian_.record(folder_.filePath("outputs.trend"), session_.target());
    canvas_->setPlots(group.plots);
}

}  // namespace bumpless::upgrade
