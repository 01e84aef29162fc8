#include "app/studio/stations/station_list.h"

#include <QDir>
#include <QFormLayout>
#include <QHeaderView>
#include <QLineEdit>
#include <QMenu>
#include <QScrollArea>
#include <QToolBar>
#include <QToolButton>
#include <QTreeWidget>

#include "app/studio/online/online_commands.h"
#include "app/studio/shell/forms.h"
#include "app/studio/shell/shell.h"
#include "app/studio/stations/board_panel.h"
#include "app/studio/stations/target_kinds.h"
#include "monitor/views/confirm.h"
#include "monitor/views/notice.h"

namespace bumpless {
namespace {

using Entry = Targets::Entry;
using Reach = Targets::Reach;
using Role = Theme::Role;
using RunState = Targets::State;

constexpr int kSurveyEveryMs = 1500;

QString shortened(const QString& place) {
    return place.startsWith(QDir::homePath() + "/") ? "~" + place.mid(QDir::homePath().size()) : place;
}

}  // namespace

StationList::StationList(Shell& shell)
    : shell_(shell),
      targets_(shell.targets()),
      list_(new QTreeWidget),
      facts_(new QFormLayout),
      summary_(new Notice(Role::Text)),
      able_(new Notice(Role::Text)),
      unable_(new Notice),
      remarks_(new Notice(Role::Text)),
      advice_(new Notice(Role::Text)),
      trouble_(new Notice(Role::Warning)),
      board_(new BoardPanel) {
    list_->setObjectName("stations");
    list_->setHeaderLabels({tr("Station"), tr("Kind"), tr("State"), tr("Place")});
    list_->setRootIsDecorated(false);
    list_->setTextElideMode(Qt::ElideMiddle);
    list_->setStyleSheet("QTreeView::item { padding: 3px 12px 3px 2px }");
    list_->setContextMenuPolicy(Qt::ActionsContextMenu);
    for (const int column : {Name, Kind, State})
        list_->header()->setSectionResizeMode(column, QHeaderView::ResizeToContents);
    list_->header()->setMinimumSectionSize(110);
    setFocusProxy(list_);

    facts_->setContentsMargins(10, 8, 10, 8);
    facts_->setHorizontalSpacing(14);
    facts_->setVerticalSpacing(4);
    facts_->addRow(new Notice(Role::Secondary, tr("Board")), board_);
    using Row = std::pair<QString, Notice*>;
    for (const auto& [title, text] : {Row{tr("Problem"), trouble_},
                                      {tr("Next"), advice_},
                                      {tr("Kind"), summary_},
                                      {tr("Has"), able_},
                                      {tr("Lacks"), unable_},
                                      {tr("Runs with"), remarks_}}) {
        auto* label = new Notice(Role::Secondary, title);
        label->setWordWrap(false);
        for (Notice* part : {label, text}) part->setAlignment(Qt::AlignTop);
        text->setTextInteractionFlags(Qt::TextSelectableByMouse);
        facts_->addRow(label, text);
    }
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(0);
    layout->addWidget(makeTools());
    layout->addWidget(list_, 1);
    auto* details = new QScrollArea;
    details->setFrameShape(QFrame::NoFrame);
    details->setWidgetResizable(true);
    details->setWidget(new QWidget);
    details->widget()->setLayout(facts_);
    layout->addWidget(details, 1);

    connect(list_, &QTreeWidget::currentItemChanged, this, &StationList::describe);
    connect(list_, &QTreeWidget::itemActivated, connect_, &QAction::trigger);
    connect(&targets_, &Targets::changed, this, &StationList::refresh);
    connect(&shell.session(), &Session::updated, this, [this, shown = Session::State::Offline]() mutable {
        if (std::exchange(shown, shell_.session().state()) != shell_.session().state()) refresh();
    });
    connect(&surveys_, &QTimer::timeout, &targets_, &Targets::survey);
    refresh();
    if (shell.session().state() != Session::State::Offline) choose(placeOf(shell.session().target()));
}

QToolBar* StationList::makeTools() {
    auto* tools = new QToolBar;
    tools->setIconSize({16, 16});
    tools->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    tools->addAction(shell_.command("newStation"));
    auto* add = new QToolButton;
    add->setText(tr("Add") + " ▾");
    add->setStyleSheet("QToolButton::menu-indicator { image: none }");
    add->setPopupMode(QToolButton::InstantPopup);
    add->setMenu(new QMenu(tr("Add"), add));
    for (const char* id : {"connect", "address", "serial"}) add->menu()->addAction(shell_.command(id));
    tools->addWidget(add);
    tools->addSeparator();

    const auto addAct = [&](const QIcon& symbol, const QString& text, const std::function<void()>& act) {
        QAction* action = tools->addAction(symbol, text, this, [this, act] { shell_.attempt(act); });
        list_->addAction(action);
        return action;
    };
    connect_ = addAct(icon(Icon::Connect), tr("Connect"), [this] { connectToChosen(); });
    start_ = addAct(icon(Icon::Start), tr("Start station"), [this] { targets_.start(chosen()->place, [](bool) {}); });
    stop_ = addAct(icon(Icon::Stop), tr("Stop station…"), [this] { askToStop(); });
    tools->addSeparator();
    rename_ = addAct({}, tr("Rename…"), [this] { askForName(); });
    forget_ = addAct({}, tr("Forget"), [this] { targets_.forget(QString(chosen()->place)); });
    forget_->setToolTip(tr("Takes it off this list. The station and its files stay as they are."));
    return tools;
}

void StationList::showEvent(QShowEvent*) {
    targets_.survey();
    surveys_.start(kSurveyEveryMs);
}

void StationList::hideEvent(QHideEvent*) { surveys_.stop(); }

void StationList::choose(const QString& place) {
    if (const Entry* entry = targets_.find(place))
        list_->setCurrentItem(list_->topLevelItem(int(entry - targets_.entries().data())));
}

const Entry* StationList::chosen() const {
    return list_->currentItem() ? targets_.find(list_->currentItem()->data(Place, Qt::UserRole).toString()) : nullptr;
}

bool StationList::isConnected(const Entry& entry) const {
    const Session& session = shell_.session();
    return session.state() == Session::State::Online && placeOf(session.target()) == entry.place;
}

QString StationList::stateOf(const Entry& entry) const {
    if (entry.state == RunState::Starting) return tr("Starting…");
    if (entry.state == RunState::Stopping) return tr("Stopping…");
    if (isConnected(entry)) return tr("Connected");
    if (!entry.problem.isEmpty()) return tr("Unusable");
    if (entry.reach != Reach::Folder) return tr("Not connected");
    return entry.state == RunState::Running ? tr("Running") : entry.state == RunState::Stopped ? tr("Stopped") : "";
}

QString StationList::adviceFor(const Entry& entry) const {
    if (isConnected(entry)) {
        return shell_.workspace() ? tr("Download (F5) sends the project to this station.")
                                  : tr("Watch it in the panes, or open a project to download it.");
    }
    if (entry.reach != Reach::Folder) return tr("Connect to it. It is started and stopped where it stands.");
    if (entry.state == RunState::Running) return tr("Connect to it, to watch it or download to it.");
    if (entry.state != RunState::Stopped) return {};
    return entry.builtIn ? tr("Connect starts it. It stops when the workstation ends.")
                         : tr("Connect starts it. It keeps running when the workstation ends.");
}

void StationList::refresh() {
    const QList<Entry>& entries = targets_.entries();
    // The rows stay, so that the list keeps its place.
    while (list_->topLevelItemCount() > entries.size()) delete list_->topLevelItem(list_->topLevelItemCount() - 1);
    for (int index = 0; index < entries.size(); ++index) {
        const Entry& entry = entries[index];
        QTreeWidgetItem* row =
            index < list_->topLevelItemCount() ? list_->topLevelItem(index) : new QTreeWidgetItem(list_);
        const QStringList cells{entry.name, entry.kind ? titleOf(*entry.kind) : QString(), stateOf(entry),
                                shortened(entry.place)};
        QFont weight = font();
        weight.setBold(isConnected(entry));
        for (int column = Name; column <= Place; ++column) row->setText(column, cells[column]);
        for (const int column : {Name, State}) row->setFont(column, weight);
        row->setData(Place, Qt::UserRole, entry.place);
        row->setToolTip(Place, "<nobr>" + entry.place.toHtmlEscaped());
    }
    if (!list_->currentItem()) list_->setCurrentItem(list_->topLevelItem(0));
    describe();
}

void StationList::describe() {
    const Entry* entry = chosen();
    if (!entry) return;
    const bool isLocal = entry->reach == Reach::Folder;
    const QString lack = isLocal && entry->kind ? targets_.missing(*entry->kind).value_or("") : QString();
    const QString trouble = entry->problem.isEmpty() ? lack : entry->problem;
    QStringList has, lacks;
    for (const auto& [name, kinds] : abilities()) {
        if (entry->kind) (kinds.contains(*entry->kind) ? has : lacks) << name;
    }
    using Row = std::pair<Notice*, QString>;
    for (const auto& [label, text] : {Row{summary_, entry->kind ? summaryOf(*entry->kind) : QString()},
                                      {able_, has.join(" · ")},
                                      {unable_, lacks.join(" · ")},
                                      {remarks_, entry->remarks.join('\n')},
                                      {trouble_, trouble},
                                      {advice_, trouble.isEmpty() ? adviceFor(*entry) : QString()}}) {
        label->setText(text);
        facts_->setRowVisible(label, !text.isEmpty());
    }
    board_->setStation(entry->place);
    facts_->setRowVisible(board_, entry->kind == station::Kind::Mcu && entry->state == RunState::Running);
    start_->setEnabled(entry->state == RunState::Stopped && trouble.isEmpty());
    stop_->setEnabled(entry->state == RunState::Running);
    connect_->setEnabled(!isConnected(*entry) && (!isLocal || start_->isEnabled() || stop_->isEnabled()));
    for (QAction* action : {rename_, forget_}) action->setEnabled(!entry->builtIn);
}

void StationList::connectToChosen() {
    const Entry entry = *chosen();
    switch (entry.reach) {
    case Reach::Network: return shell_.online().connectToAddress(entry.place, entry.user);
    case Reach::Serial: return targets_.connectTo(client::Target::fromSerialPort(entry.place.toStdString()));
    case Reach::Folder:
        if (entry.state == RunState::Running) return targets_.connectToFolder(entry.place);
        targets_.start(entry.place, [&targets = targets_, entry](bool) { targets.connectToFolder(entry.place); });
    }
}

void StationList::askToStop() {
    confirm(this, tr("Stop station"),
            tr("Stop %1?\nControl ends. When it is started again, it resumes its application.").arg(chosen()->name),
            [this, place = chosen()->place] { targets_.stop(place); });
}

void StationList::askForName() {
    auto* field = new QLineEdit(chosen()->name);
    field->selectAll();
    openForm(this, tr("Rename"), {{tr("Name"), field}}, [this, field, place = chosen()->place] {
        if (field->text().trimmed().isEmpty()) throw std::runtime_error(tr("Type a name.").toStdString());
        targets_.rename(place, field->text().trimmed());
    });
}

}  // namespace bumpless
