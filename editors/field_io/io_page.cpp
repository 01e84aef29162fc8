#include "editors/field_io/io_page.h"

#include <QHeaderView>
#include <QLabel>
#include <QLineEdit>
#include <QMenu>
#include <QSplitter>
#include <QStackedWidget>
#include <QTabBar>
#include <QTabWidget>
#include <QTableView>
#include <QToolBar>
#include <QVBoxLayout>

#include "compiler/backend/field_io/bind.h"
#include "compiler/backend/field_io/doubts.h"
#include "editors/document/live_values.h"
#include "editors/document/workspace.h"
#include "editors/field_io/device_settings.h"
#include "editors/field_io/item_table.h"
#include "editors/field_io/trial_dialog.h"
#include "resources/theme/icons.h"
#include "resources/theme/tables.h"
#include "resources/translations/translated.h"
#include "runtime/core/nanos.h"

namespace bumpless {
namespace {

using Cell = SettingsTable::Cell;
using Column = SettingsTable::Column;
using Kind = Column::Kind;
using Role = Theme::Role;

const settings::Path kDevices{"modbus", "devices"}, kServer{"modbus", "server"};

const settings::Rule& deviceKey(const char* key) { return settings::ruleAt(kDevices + settings::Path{0, key}); }

Cell deviceCell(const char* key) { return {key, QString::number(deviceKey(key).usual.number())}; }

QStringList rangeChoices(const char* key) { return choicesOf(*deviceKey("map").part(0)->part(key)); }

QList<Column> deviceColumns() {
    return {{IoPage::tr("Device"), IoPage::tr("A name of your choice"), Kind::Text},
            {IoPage::tr("Address"),
             IoPage::tr("HOST:PORT, where the port is 502 if you give none; or a serial port such as /dev/ttyUSB0"),
             Kind::Text},
            {IoPage::tr("Unit"), IoPage::tr("The Modbus unit identifier"), Kind::Literal},
            {IoPage::tr("Timeout, ms"), IoPage::tr("How long an answer may take before the request counts as lost"),
             Kind::Literal},
            {IoPage::tr("Poll, ms"),
             IoPage::tr("How often inputs are read; if empty, twice a scan of the fastest task"), Kind::Literal},
            {IoPage::tr("Health bit"), IoPage::tr("An input, such as %IX100.0, that is TRUE while the device works"),
             Kind::Text},
            {IoPage::tr("State"), IoPage::tr("In the connected controller")},
            {IoPage::tr("Detail"), {}}};
}

QList<Column> mapColumns() {
    return {
        {IoPage::tr("Table"), IoPage::tr("The Modbus table"), Kind::Text, rangeChoices("table")},
        {IoPage::tr("Start"), IoPage::tr("The first register or bit, counted from 0"), Kind::Literal},
        {IoPage::tr("Count"), IoPage::tr("Of registers or bits; a 32-bit value takes two registers"), Kind::Literal},
        {IoPage::tr("At"),
         IoPage::tr("%IX0.0 or %QX0.0 for bits, %IW0 for 16 bits, %ID0 for 32 bits and REAL, %IL0 for 64"), Kind::Text},
        {IoPage::tr("Word order"), IoPage::tr("Which half of a 32-bit or 64-bit value comes first"), Kind::Text,
         rangeChoices("word_order")},
        {IoPage::tr("Byte order"), IoPage::tr("Which byte of each register comes first"), Kind::Text,
         rangeChoices("byte_order")},
        {IoPage::tr("Fallback"),
         IoPage::tr("A number, or hold: for inputs while the device has failed, for outputs on stop or fault"),
         Kind::Literal},
        {IoPage::tr("Period, ms"),
         IoPage::tr("How often the range is read or written, or an unchanged one written again"), Kind::Literal},
        {IoPage::tr("On change"), IoPage::tr("Write the range only when it changes"), Kind::Literal,
         rangeChoices("on_change")},
        {IoPage::tr("Meaning"), {}}};
}

/// The section is the tools' parent.
QToolBar* sectionOf(QWidget* pane) {
    auto* tools = new QToolBar;
    tools->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    tools->setIconSize({16, 16});
    auto* section = new QWidget;
    auto* layout = new QVBoxLayout(section);
    layout->setContentsMargins({});
    layout->setSpacing(0);
    layout->addWidget(tools);
    layout->addWidget(pane);
    return tools;
}

}  // namespace

IoPage::IoPage(Workspace& workspace, LiveValues& live)
    : workspace_(workspace),
      devices_(new SettingsTable(workspace, deviceColumns(), this)),
      map_(new SettingsTable(workspace, mapColumns(), this)),
      settings_(new SettingsTable(workspace, deviceSettingColumns(), this)),
      items_(new ItemTable(workspace, live, this)),
      deviceView_(tableViewOf(devices_, "devices")),
      mapView_(tableViewOf(map_, "map")),
      details_(new QTabWidget),
      mapTitle_(plainLabel({}, 4)),
      mapHint_(plainLabel({}, 20)),
      problemLine_(plainLabel({}, 6)) {
    devicePane_ = paneOf(
        deviceView_, plainLabel(tr("This project has no field I/O yet.\nAdd a device to read and write remote I/O over "
                                   "Modbus, or the server to let a SCADA system in."),
                                20));
    mapPane_ = paneOf(mapView_, mapHint_);
    auto* splitter = new QSplitter(Qt::Vertical);
    splitter->setChildrenCollapsible(false);
    QToolBar* tools = sectionOf(devicePane_);
    splitter->addWidget(tools->parentWidget());
    tools->addAction(icon(Icon::Add), tr("Add device"), this, &IoPage::addDevice);
    addServer_ = tools->addAction(icon(Icon::Add), tr("Add server"), this, &IoPage::addServer);
    removeDevice_ = tools->addAction(icon(Icon::Remove), tr("Remove"), this,
                                     [this] { devices_->store(tr("Remove device"), chosenDevice(), std::nullopt); });
    tryDevice_ = tools->addAction(icon(Icon::Connect), tr("Try device…"), this, &IoPage::tryDevice);
    tools = sectionOf(mapPane_);
    details_->setDocumentMode(true);
    details_->tabBar()->setDrawBase(false);
    details_->setCornerWidget(mapTitle_, Qt::TopLeftCorner);
    details_->addTab(tools->parentWidget(), tr("Ranges"));
    details_->addTab(makeItemPane(live), tr("Variables"));
    details_->addTab(tableViewOf(settings_, "settings"), tr("More settings"));
    splitter->addWidget(details_);
    addEntry_ = tools->addAction(icon(Icon::Add), tr("Add range"), this, &IoPage::addEntry);
    removeEntry_ = tools->addAction(icon(Icon::Remove), tr("Remove range"), this, [this] {
        map_->store(tr("Remove range"), map_->pathOf(std::max(mapView_->currentIndex().row(), 0)), std::nullopt);
    });

    problemLine_->setObjectName("problem");
    problemLine_->setWordWrap(true);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(0);
    layout->addWidget(splitter, 1);
    layout->addWidget(problemLine_);

    const auto showRefusal = [this](const QString& reason) {
        problemLine_->setText(reason);
        problemLine_->setStyleSheet("color: " + Theme::color(Role::Fault).name());
        problemLine_->show();
    };
    for (SettingsTable* table : {devices_, map_, settings_}) connect(table, &SettingsTable::refused, this, showRefusal);
    connect(items_, &ItemTable::refused, this, showRefusal);
    connect(deviceView_->selectionModel(), &QItemSelectionModel::currentRowChanged, this, &IoPage::showDetails);
    connect(&workspace, &Workspace::settingsChanged, this, &IoPage::validate);
    connect(&workspace, &Workspace::analysed, this, &IoPage::validate);
    connect(&Theme::instance(), &Theme::changed, this, &IoPage::validate);
    validate();
}

QWidget* IoPage::makeItemPane(LiveValues& live) {
    QTableView* view = tableViewOf(items_, "items");
    auto* rows = new SiftedRows(items_, view, ItemTable::Value);
    rows->setHint({});
    details_->setCornerWidget(rows->filterField());
    rows->filterField()->hide();
    connect(details_, &QTabWidget::currentChanged, view,
            [this, rows] { rows->filterField()->setVisible(details_->currentWidget() == itemPane_); });
    // A map may have thousands of items, and live values change all the time.
    for (const auto& [column, letters] :
         {std::pair(ItemTable::Item, 19), {ItemTable::Address, 11}, {ItemTable::Variable, 32}, {ItemTable::Type, 10}}) {
        view->horizontalHeader()->setSectionResizeMode(column, QHeaderView::Interactive);
        view->setColumnWidth(column, letters * fontMetrics().horizontalAdvance('0'));
    }
    live.subscribe(view, [this, view, rows] {
        QStringList names;
        if (!view->isVisible()) return names;
        for (int row = std::max(view->rowAt(0), 0);
             row < rows->rowCount() && view->rowViewportPosition(row) < view->height(); ++row)
            names += items_->liveNamesOf(rows->sourceRow(row));
        return names;
    });
    view->setContextMenuPolicy(Qt::CustomContextMenu);
    connect(view, &QWidget::customContextMenuRequested, this, [this, view, rows, &live](QPoint at) {
        const QStringList names =
            view->indexAt(at).isValid() ? items_->liveNamesOf(rows->sourceRow(view->indexAt(at).row())) : QStringList();
        if (names.isEmpty()) return;
        auto* menu = new QMenu(view);
        menu->setAttribute(Qt::WA_DeleteOnClose);
        live.offerActs(*menu, names.first(), names.first());
        menu->popup(view->viewport()->mapToGlobal(at));
    });
    return itemPane_ = paneOf(
               view,
               plainLabel(
                   tr("Each item shows here with its variable, once there is a range and the settings have no error."),
                   20));
}

void IoPage::showDevice(const QString& name) {
    const settings::List& all = devices_->valueAt(kDevices).items();
    const auto found = std::ranges::find_if(
        all, [&](const settings::Value& each) { return each["name"].text() == name.toStdString(); });
    choose(found == all.end() ? kServer : kDevices + Path{static_cast<int>(found - all.begin())});
}

const io::DeviceConfig* IoPage::chosenConfig() const {
    const Path device = chosenDevice();
    if (!config_ || device.empty() || device == kServer) return nullptr;
    const auto index = static_cast<std::size_t>(std::get<int>(device.back()));
    return index < config_->devices.size() ? &config_->devices[index] : nullptr;
}

void IoPage::tryDevice() {
    const io::DeviceConfig& chosen = *chosenConfig();
    const auto range = static_cast<std::size_t>(std::max(mapView_->currentIndex().row(), 0));
    (new TrialDialog(chosen.device, range < chosen.map.size() ? chosen.map[range].block : io::Block{.count = 1}, this))
        ->show();
}

void IoPage::showDetails() {
    showMap();
    const Path device = chosenDevice();
    const bool isDevice = !device.empty() && device != kServer;
    settings_->show(isDevice ? deviceSettingRows(device, settings_->valueAt(device)) : QList<SettingsTable::Row>(),
                    problem_);
    details_->setTabVisible(details_->count() - 1, isDevice);
    const io::DeviceConfig* chosen = chosenConfig();
    items_->show(chosen ? chosen->map : config_ && device == kServer ? config_->serverMap : std::vector<io::Mapping>());
    itemPane_->setCurrentIndex(items_->rowCount() == 0 ? 1 : 0);
    tryDevice_->setEnabled(chosen != nullptr);
}

void IoPage::setHealth(std::optional<std::vector<io::Health>> health) {
    health_ = std::move(health);
    showDevices();
}

void IoPage::validate() {
    config_.reset();
    problem_.reset();
    QString doubt;
    try {
        const settings::Document document(workspace_.settings());
        config_ = io::readConfig(document);
        const auto& analysis = workspace_.lastAnalysis();
        if (analysis && !analysis->hasErrors()) {
            io::bindPlan(document, analysis->model);
            if (const auto doubts = io::doubtsAbout(document, analysis->model); !doubts.empty())
                doubt = tr("Warning for %1: %2")
                            .arg(settings::nameOf(doubts[0].setting).c_str(), translated(doubts[0].cause));
        }
    } catch (const settings::Error& error) {
        problem_ = error;
    }
    problemLine_->setText(problem_ ? translated(problem_->statement) : doubt);
    problemLine_->setStyleSheet("color: " + Theme::color(problem_ ? Role::Fault : Role::Warning).name());
    problemLine_->setVisible(problem_ || !doubt.isEmpty());
    showDevices();
    showDetails();
}

void IoPage::showDevices() {
    QList<SettingsTable::Row> rows;
    for (int index = 0; index < std::ssize(devices_->valueAt(kDevices).items()); ++index) {
        const Path path = kDevices + Path{index};
        const QList<Cell> cells{{"name"},
                                {"address"},
                                deviceCell("unit"),
                                deviceCell("timeout_ms"),
                                {"poll_ms", tr("auto")},
                                {"health", tr("none")}};
        const settings::Value& name = devices_->valueAt(path)["name"];
        rows.append({path, cells + healthOf(name.isText() ? name.text().c_str() : "?")});
    }
    const bool hasServer = devices_->has(kServer);
    if (hasServer)
        rows.append({kServer, QList<Cell>{{{}, tr("Server for SCADA")}, {"listen"}, {}, {}, {}, {}} + healthOf({})});
    devices_->show(rows, problem_);
    if (!rows.isEmpty() && !deviceView_->currentIndex().isValid()) deviceView_->setCurrentIndex(devices_->index(0, 0));
    devicePane_->setCurrentIndex(rows.isEmpty() ? 1 : 0);
    details_->setVisible(!rows.isEmpty());
    addServer_->setEnabled(!hasServer);
    removeDevice_->setEnabled(!rows.isEmpty());
}

QList<Cell> IoPage::healthOf(const QString& name) const {
    if (!health_) return {{{}, tr("no link")}, {{}, tr("Connect to a controller to see its health")}};
    const auto found = std::ranges::find(*health_, name.toStdString(), &io::Health::name);
    if (found == health_->end()) return {{{}, tr("not loaded")}, {{}, tr("Download the project")}};
    const Cell state{
        {}, toString(found->state), found->state == io::ConnectionState::Failed ? Role::Fault : Role::Text};
    if (found->state == io::ConnectionState::Failed) return {state, {{}, translated(found->problem), Role::Fault}};
    QString detail =
        tr("%1 ms, %L2 requests").arg(static_cast<double>(found->roundTripNs) / 1e6, 0, 'f', 1).arg(found->requests);
    if (found->inputAgeNs) detail += tr(", inputs %L1 ms old").arg(*found->inputAgeNs / kMillisecond);
    if (found->retries > 0) detail += tr(", %L1 lost or refused").arg(found->retries);
    if (found->skipped > 0) detail += tr(", %L1 signals skipped").arg(found->skipped);
    if (!found->problem.empty()) detail += tr("; earlier: %1").arg(translated(found->problem));
    return {state, {{}, detail}};
}

void IoPage::showMap() {
    constexpr int kLongestTitle = 30;
    const Path device = chosenDevice();
    const bool isServer = device == kServer;
    const settings::Value map = device.empty() ? settings::Value() : map_->valueAt(device + Path{"map"});
    QList<SettingsTable::Row> rows;
    for (int index = 0; index < std::ssize(map.items()); ++index) {
        const QString at = QString::fromStdString(map.items()[index]["at"].text()).toUpper();
        const Cell order{"word_order", at.mid(2, 1) == "D" || at.mid(2, 1) == "L" ? "high_first" : ""};
        const std::string& table = map.items()[index]["table"].text();
        const bool output = at.startsWith("%Q");
        const Cell bytes{"byte_order", table == "holding" || table == "input" ? "high_first" : ""};
        const QList<Cell> ofDevice{{"fallback", output ? "0" : "hold"},
                                   {"period_ms", output ? tr("scan") : tr("poll")},
                                   {"on_change", output ? "false" : ""}};
        const Path path = device + Path{"map", index};
        rows.append({path, QList<Cell>{{"table"}, {"start"}, {"count"}, {"at"}, order, bytes} +
                               (isServer ? QList<Cell>(ofDevice.size()) : ofDevice) +
                               QList<Cell>{{{}, meaningOf(path)}}});
    }
    map_->show(rows, problem_);
    mapTitle_->setText(
        isServer ? tr("The server:")
                 : tr("%1:").arg(QString::fromStdString(map_->valueAt(device)["name"].text()).left(kLongestTitle)));
    details_->setCornerWidget(mapTitle_, Qt::TopLeftCorner);  // which lays the tabs out anew
    mapHint_->setText(isServer && !map_->has(device + Path{"map"})
                          ? tr("With no map of its own the server offers coils at %QX0.0, discrete inputs at %IX0.0 "
                               "and input registers at %IW0.\n"
                               "Holding registers are %QW0 from 0, %MW0 from 1024, %MD0 from 2048 and %ML0 from 4096.\n"
                               "Add a range to offer only what you choose.")
                          : tr("Add a range to tie registers or bits to the program's addresses."));
    mapPane_->setCurrentIndex(rows.isEmpty() ? 1 : 0);
    addEntry_->setEnabled(!device.empty());
    removeEntry_->setEnabled(!rows.isEmpty());
}

QString IoPage::meaningOf(const Path& entry) const {
    if (!config_) return {};
    const bool isServer = entry.at(1) == kServer.back();
    const io::Mapping& mapping =
        (isServer ? config_->serverMap : config_->devices.at(std::get<int>(entry.at(kDevices.size()))).map)
            .at(std::get<int>(entry.back()));
    const QString first = mapping.addressOf(0).c_str(), last = mapping.addressOf(mapping.valueCount() - 1).c_str();
    const QString range = first == last ? first : tr("%1 to %2").arg(first, last);
    if (isServer)
        return (isWritable(mapping.block.table) ? tr("Clients read and write %1") : tr("Clients read %1")).arg(range);
    return (mapping.block.area == io::Area::Inputs ? tr("Read into %1") : tr("Written from %1")).arg(range);
}

IoPage::Path IoPage::chosenDevice() const { return devices_->pathOf(deviceView_->currentIndex().row()); }

void IoPage::choose(const Path& device) {
    for (int row = 0; row < devices_->rowCount(); ++row) {
        if (devices_->pathOf(row) == device) deviceView_->setCurrentIndex(devices_->index(row, 0));
    }
}

void IoPage::addDevice() {
    const settings::List& all = devices_->valueAt(kDevices).items();
    const auto taken = [&](const std::string& name) {
        return std::ranges::any_of(all, [&](const settings::Value& each) { return each["name"].text() == name; });
    };
    int number = 1;
    while (taken("rack" + std::to_string(number))) ++number;
    const Path path = kDevices + Path{static_cast<int>(all.size())};
    devices_->store(tr("Add device"), path,
                    settings::Object{{"name", "rack" + std::to_string(number)},
                                     {"address", "127.0.0.1:" + std::to_string(5020 + number)}});
    choose(path);
}

void IoPage::addServer() {
    devices_->store(tr("Add server"), kServer, settings::Object{{"listen", "127.0.0.1:5020"}});
    choose(kServer);
}

void IoPage::addEntry() {
    // The first range reads and the second writes; later ones go on after the last.
    const Path map = chosenDevice() + Path{"map"};
    const settings::List entries = map_->valueAt(map).items();
    const bool writes = !entries.empty();
    const io::Area area = writes ? io::Area::Outputs : io::Area::Inputs;
    double start = 0;
    std::uint32_t word = 0;
    for (const settings::Value& entry : entries) {
        if (entry["table"].text() == "holding")
            start = std::max(start, entry["start"].number() + entry["count"].number());
    }
    const auto avoid = [&](const std::vector<io::Mapping>& taken) {
        for (const io::Mapping& each : taken)
            word = std::max(word, each.block.area == area ? (each.endBit() + 15) / 16 : 0);
    };
    if (config_ && chosenDevice() != kServer) {
        for (const io::DeviceConfig& device : config_->devices) avoid(device.map);
    } else if (config_ && writes) {
        avoid(config_->serverMap);
    }
    const settings::Object entry{{"table", writes ? "holding" : "input"},
                                 {"start", start},
                                 {"count", 1},
                                 {"at", (writes ? "%QW" : "%IW") + std::to_string(word)}};
    map_->store(tr("Add range"), map + Path{static_cast<int>(entries.size())}, entry);
    mapView_->setCurrentIndex(map_->index(map_->rowCount() - 1, 0));
}

}  // namespace bumpless
