#include "monitor/views/trends/trend_page.h"

#include <QComboBox>
#include <QInputDialog>
#include <QMenu>
#include <QSplitter>
#include <QToolBar>
#include <QToolButton>
#include <QVBoxLayout>

#include "monitor/historian/recorder/selection.h"
#include "monitor/views/notice.h"
#include "monitor/views/trends/pen_dialog.h"
#include "monitor/views/trends/scales.h"
#include "monitor/views/trends/variable_picker.h"
#include "resources/theme/icons.h"

namespace bumpless {

using namespace trends;

namespace {

constexpr std::size_t kMostPens = 64;

QMenu* addMenuButton(QToolBar* tools, const QString& text) {
    auto* button = new QToolButton;
    button->setText(text + " ▾");
    button->setStyleSheet("QToolButton::menu-indicator { image: none }");
    button->setPopupMode(QToolButton::InstantPopup);
    button->setMenu(new QMenu(text, button));
    tools->addWidget(button);
    return button->menu();
}

/// An array or a structure stands for its parts.
void collectPens(const symbols::Symbols& symbols, const std::string& name, Plot& pens) {
    const symbols::Place place = symbols::resolve(symbols, name);
    if (isRecordable(*place.type)) pens.push_back({name});
    for (const std::string& part : partsOf(place, kMostPens + 1)) {
        if (pens.size() <= kMostPens) collectPens(symbols, part, pens);
    }
}

}  // namespace

TrendPage::TrendPage(Historian& historian, Access access)
    : historian_(historian),
      access_(access),
      canvas_(new TrendCanvas(historian)),
      groups_(new QComboBox),
      problem_(new Notice(Theme::Role::Warning)),
      state_(new Notice) {
    auto* tools = new QToolBar;
    tools->setIconSize({16, 16});
    tools->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    groups_->setObjectName("groups");
    groups_->setToolTip(tr("Trend group"));
    groups_->setPlaceholderText(tr("No groups"));
    groups_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
    tools->addWidget(groups_);
    auto* split = new QSplitter;
    split->setChildrenCollapsible(false);
    split->addWidget(canvas_);
    split->setStretchFactor(0, 1);
    if (access == Access::Edit) {
        addGroupTools(tools);
        auto* picker = new VariablePicker(historian);
        split->insertWidget(0, picker);
        split->setSizes({190, 600});
        QAction* choose = tools->addAction(icon(Icon::Variables), tr("Variables"), picker, &QWidget::setVisible);
        choose->setCheckable(true);
        choose->setChecked(historian.setup().groups.empty());
        picker->setVisible(choose->isChecked());
        canvas_->setAcceptDrops(true);
        connect(picker, &VariablePicker::chosen, this,
                [this](const QString& name) { addPens({name}, group().plots.size()); });
        connect(canvas_, &TrendCanvas::dropped, this, &TrendPage::addPens);
        connect(canvas_, &TrendCanvas::penActivated, this, &TrendPage::editPen);
        connect(canvas_, &TrendCanvas::penMenuRequested, this, &TrendPage::showPenMenu);
    }
    tools->addSeparator();
    addTimeTools(tools);
    tools->addSeparator();
    QMenu* exports = addMenuButton(tools, tr("Export"));
    exports->addAction(tr("Records in view as CSV…"), this, [this] { askForFile("csv", &TrendPage::exportCsv); });
    exports->addAction(tr("Picture as PNG…"), this, [this] { askForFile("png", &TrendPage::exportPng); });
    state_->setWordWrap(false);
    state_->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
    state_->setIndent(6);
    state_->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Preferred);
    tools->addWidget(state_);

    problem_->setContentsMargins(8, 4, 8, 4);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(0);
    layout->addWidget(tools);
    layout->addWidget(problem_);
    layout->addWidget(split, 1);

    connect(groups_, &QComboBox::currentIndexChanged, this, &TrendPage::showGroup);
    connect(&historian, &Historian::setupChanged, this, &TrendPage::listGroups);
    connect(&historian, &Historian::checked, this, &TrendPage::showState);
    listGroups();
    showState();
}

void TrendPage::addGroupTools(QToolBar* tools) {
    QMenu* menu = addMenuButton(tools, tr("Group"));
    menu->addAction(tr("New…"), this, [this] {
        askForName(tr("New trend group"), {}, [this](const std::string& name) {
            if (historian_.edit(tr("Add trend group"), [&](Setup& setup) { setup.groups.push_back({name}); })) {
                groups_->setCurrentText(QString::fromStdString(name));
            }
        });
    });
    const QList<QAction*> needGroup{
        menu->addAction(tr("Rename…"), this,
                        [this] {
                            askForName(
                                tr("Rename trend group"), groups_->currentText(), [this](const std::string& name) {
                                    editGroup(tr("Rename trend group"), [&](Group& group) { group.name = name; });
                                });
                        }),
        menu->addAction(tr("Delete"), this, [this] {
            historian_.edit(tr("Delete trend group"), [&](Setup& setup) { std::erase(setup.groups, group()); });
        })};
    connect(menu, &QMenu::aboutToShow, this, [this, needGroup] {
        for (QAction* action : needGroup) action->setEnabled(groups_->count() > 0);
    });
}

void TrendPage::addTimeTools(QToolBar* tools) {
    TrendWindow* window = &canvas_->timeWindow();
    auto* spans = new QComboBox;
    spans->setObjectName("span");
    spans->setToolTip(tr("Time in view. The wheel zooms, and dragging goes back in time."));
    spans->setMinimumContentsLength(7);
    spans->setMaxVisibleItems(20);
    for (const Time span : {kSecond, 10 * kSecond, kMinute, 2 * kMinute, 10 * kMinute, kHour, 8 * kHour, kDay, 7 * kDay,
                            30 * kDay, 90 * kDay}) {
        spans->addItem(durationText(span), qint64(span));
    }
    connect(spans, &QComboBox::activated, this,
            [=] { window->zoom(spans->currentData().toLongLong(), window->until() - window->span() / 2); });
    tools->addWidget(spans);
    QAction* cursors = tools->addAction(tr("Cursors"), window, &TrendWindow::showCursors);
    QAction* live = tools->addAction(icon(Icon::Start), tr("Live"), this, [=](bool on) {
        on ? window->goLive() : window->show(window->until(), window->span());
    });
    live->setToolTip(tr("Follow the newest records (End). Recording goes on while the view is held."));
    cursors->setCheckable(true);
    live->setCheckable(true);
    const auto reflect = [=] {
        spans->setPlaceholderText(durationText(window->span()));
        spans->setCurrentIndex(spans->findData(qint64(window->span())));
        spans->update();
        cursors->setChecked(window->cursors().has_value());
        live->setChecked(window->isLive());
    };
    connect(window, &TrendWindow::modeChanged, this, reflect);
    reflect();
}

void TrendPage::showState() {
    problem_->tell(historian_.problem());
    const bool isOpen = historian_.database() != nullptr;
    state_->setText(historian_.isRecording() ? tr("Recording") : isOpen ? tr("From the archive") : tr("Not connected"));
    canvas_->setHint(access_ == Access::Look
                         ? tr("A project's trend groups appear here. They are made outside operator mode.")
                     : isOpen ? tr("Drag variables here from the Variables list, or double-click them there.")
                              : tr("Download or connect to a controller, then drag its variables here."));
}

Group TrendPage::group() const {
    const auto& groups = historian_.setup().groups;
    const auto index = static_cast<std::size_t>(groups_->currentIndex());
    return index < groups.size() ? groups[index] : passing_.value_or(Group{});
}

void TrendPage::listGroups() {
    const QSignalBlocker quiet(groups_);
    const QString name = groups_->currentText();
    const int index = std::max(groups_->currentIndex(), 0);
    passing_.reset();
    groups_->clear();
    for (const Group& each : historian_.setup().groups) groups_->addItem(QString::fromStdString(each.name));
    const int found = groups_->findText(name);
    groups_->setCurrentIndex(found >= 0 ? found : std::min(index, groups_->count() - 1));
    showGroup();
}

void TrendPage::showGroup() { canvas_->setPlots(group().plots); }

void TrendPage::showMoment(const std::string& variable, Time time) {
    const auto hasIt = [&](const Group& each) {
        return std::ranges::count(each.variables(), keyOf(variable), keyOf) > 0;
    };
    if (!variable.empty() && !hasIt(group())) {
        listGroups();
        const auto& groups = historian_.setup().groups;
        const auto found = std::ranges::find_if(groups, hasIt);
        if (found == groups.end()) {
            passing_ = {variable, {{{variable}}}};
            groups_->addItem(QString::fromStdString(variable));
        }
        groups_->setCurrentIndex(static_cast<int>(found - groups.begin()));
    }
    canvas_->timeWindow().showMoment(time);
}

void TrendPage::editGroup(const QString& title, const std::function<void(Group&)>& change) {
    historian_.edit(title, [&](Setup& setup) {
        auto index = static_cast<std::size_t>(groups_->currentIndex());
        if (index >= setup.groups.size()) {
            index = setup.groups.size();
            setup.groups.push_back(passing_.value_or(Group{tr("Trends").toStdString()}));
        }
        change(setup.groups[index]);
    });
}

void TrendPage::addPens(const QStringList& names, std::size_t plot) {
    editGroup(tr("Add to trend"), [&](Group& group) {
        Plot pens;
        for (const QString& typed : names) {
            const std::string name = typed.trimmed().toStdString();
            historian_.symbols() ? collectPens(*historian_.symbols(), name, pens) : pens.push_back({name});
        }
        if (pens.empty()) throw std::runtime_error(tr("Text cannot be recorded.").toStdString());
        group.plots.resize(std::max(group.plots.size(), plot + 1));
        for (const Pen& pen : pens) {
            if (std::ranges::count(group.plots[plot], pen.variable, &Pen::variable) == 0)
                group.plots[plot].push_back(pen);
        }
        if (group.variables().size() > kMostPens) {
            throw std::runtime_error(tr("A group has room for %1 pens.").arg(kMostPens).toStdString());
        }
    });
}

void TrendPage::editPen(TrendCanvas::PenPlace place) {
    askForPen(this, group().plots[place.plot][place.pen], [this, place](const Pen& pen) {
        editGroup(tr("Change pen"), [&](Group& group) { group.plots.at(place.plot).at(place.pen) = pen; });
    });
}

void TrendPage::showPenMenu(TrendCanvas::PenPlace place, const QPoint& position) {
    auto* menu = new QMenu(this);
    menu->setAttribute(Qt::WA_DeleteOnClose);
    const auto addMove = [&](const QString& text, std::optional<std::size_t> to, bool ownPlot) {
        return menu->addAction(text, this, [=, this] {
            editGroup(to ? tr("Move pen") : tr("Remove pen"), [&](Group& group) {
                const Pen pen = group.plots[place.plot][place.pen];
                group.plots[place.plot].erase(group.plots[place.plot].begin() + place.pen);
                if (ownPlot) group.plots.emplace(group.plots.begin() + *to);
                if (to) group.plots[*to].push_back(pen);
            });
        });
    };
    const Group shown = group();
    menu->addAction(tr("Unit and range…"), this, [this, place] { editPen(place); });
    addMove(tr("Move to the plot above"), place.plot - 1, false)->setEnabled(place.plot > 0);
    addMove(tr("Move to the plot below"), place.plot + 1, false)->setEnabled(place.plot + 1 < shown.plots.size());
    addMove(tr("Move to its own plot"), place.plot + 1, true)->setEnabled(shown.plots[place.plot].size() > 1);
    addMove(tr("Remove"), std::nullopt, false);
    menu->popup(position);
}

void TrendPage::askForName(const QString& title, const QString& name,
                           const std::function<void(std::string)>& accepted) {
    auto* dialog = new QInputDialog(this);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setWindowTitle(title);
    dialog->setLabelText(tr("Name of the group"));
    dialog->setTextValue(name);
    connect(dialog, &QInputDialog::textValueSelected, this,
            [accepted](const QString& text) { accepted(text.trimmed().toStdString()); });
    dialog->open();
}

}  // namespace bumpless
