#include "editors/field_io/io_page.h"

#include <QComboBox>
#include <QHeaderView>
#include <QLabel>
#include <QSplitter>
#include <QStackedWidget>
#include <QStyledItemDelegate>
#include <QTableView>
#include <QToolBar>
#include <QVBoxLayout>

#include "compiler/backend/field_io/bind.h"
#include "editors/document/workspace.h"
#include "resources/theme/icons.h"
#include "resources/translations/translated.h"

namespace bumpless {
namespace {

using Cell = SettingsTable::Cell;
using Column = SettingsTable::Column;
using Kind = Column::Kind;
using Role = Theme::Role;

const settings::Path kDevices{"modbus", "devices"}, kServer{"modbus", "server"};

const settings::Rule& deviceKey(const char* key) { return settings::ruleAt(kDevices + settings::Path{0, key}); }

Cell deviceCell(const char* key) { return {key, QString::number(deviceKey(key).usual.number())}; }

/// The words that a key of a range can be, and an empty one if it may be left out.
QStringList choicesOf(const char* key) {
    const settings::Rule& rule = *deviceKey("map").part(0)->part(key);
    QStringList choices(rule.required ? 0 : 1, QString());
    for (const std::string_view word : rule.words) choices << QString::fromUtf8(word);
    return choices;
}

QList<Column> deviceColumns() {
    return {{IoPage::tr("Device"), IoPage::tr("A name of your choice"), Kind::Text},
            {IoPage::tr("Address"), IoPage::tr("HOST:PORT; the port is 502 if you give none"), Kind::Text},
            {IoPage::tr("Unit"), IoPage::tr("The Modbus unit identifier"), Kind::Literal},
            {IoPage::tr("Timeout, ms"), IoPage::tr("How long an answer may take before the device counts as failed"),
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
        {IoPage::tr("Table"), IoPage::tr("The Modbus table"), Kind::Text, choicesOf("table")},
        {IoPage::tr("Start"), IoPage::tr("The first register or bit, counted from 0"), Kind::Literal},
        {IoPage::tr("Count"), IoPage::tr("Of registers or bits; a 32-bit value takes two registers"), Kind::Literal},
        {IoPage::tr("At"),
         IoPage::tr("%IX0.0 or %QX0.0 for bits, %IW0 for 16 bits, %ID0 for 32 bits and REAL, %IL0 for 64"), Kind::Text},
        {IoPage::tr("Word order"), IoPage::tr("Which half of a 32-bit or 64-bit value comes first"), Kind::Text,
         choicesOf("word_order")},
        {IoPage::tr("Fallback"),
         IoPage::tr("A number, or hold: for inputs while the device has failed, for outputs on stop or fault"),
         Kind::Literal},
        {IoPage::tr("Meaning"), {}}};
}

class CellEditors : public QStyledItemDelegate {
public:
    explicit CellEditors(SettingsTable* model) : QStyledItemDelegate(model), model_(model) {}

    QWidget* createEditor(QWidget* parent, const QStyleOptionViewItem& option, const QModelIndex& cell) const override {
        const QStringList& choices = model_->columnAt(cell.column()).choices;
        if (choices.isEmpty()) return QStyledItemDelegate::createEditor(parent, option, cell);
        auto* list = new QComboBox(parent);
        list->addItems(choices);
        connect(list, &QComboBox::activated, this,
                [self = const_cast<CellEditors*>(this), list] { Q_EMIT self->commitData(list); });
        return list;
    }

    void setEditorData(QWidget* editor, const QModelIndex& cell) const override {
        // Live health redraws the row, which must not wipe what is being typed.
        if (!editor->property("filled").toBool()) QStyledItemDelegate::setEditorData(editor, cell);
        editor->setProperty("filled", true);
    }

private:
    SettingsTable* model_;
};

QTableView* viewOf(SettingsTable* model, const char* name) {
    auto* view = new QTableView;
    view->setObjectName(name);
    view->setModel(model);
    view->setItemDelegate(new CellEditors(model));
    view->setSelectionMode(QAbstractItemView::SingleSelection);
    view->setSelectionBehavior(QAbstractItemView::SelectRows);
    view->setWordWrap(false);
    view->verticalHeader()->hide();
    QHeaderView* header = view->horizontalHeader();
    header->setHighlightSections(false);
    header->setDefaultAlignment(Qt::AlignLeft);
    header->setMinimumSectionSize(60);
    header->setSectionResizeMode(QHeaderView::ResizeToContents);
    header->setSectionResizeMode(model->columnCount() - 1, QHeaderView::Stretch);
    return view;
}

QLabel* plainLabel(const QString& text, int margin) {
    auto* label = new QLabel(text);
    label->setTextFormat(Qt::PlainText);
    label->setMargin(margin);
    return label;
}

/// Shows the hint in place of a table without rows.
QStackedWidget* paneOf(QTableView* view, QLabel* hint) {
    hint->setWordWrap(true);
    hint->setAlignment(Qt::AlignCenter);
    hint->setBackgroundRole(QPalette::Base);
    hint->setForegroundRole(QPalette::PlaceholderText);
    hint->setAutoFillBackground(true);
    auto* pane = new QStackedWidget;
    pane->addWidget(view);
    pane->addWidget(hint);
    return pane;
}

QToolBar* addSection(QSplitter* splitter, QWidget* pane) {
    auto* tools = new QToolBar;
    tools->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    tools->setIconSize({16, 16});
    auto* section = new QWidget(splitter);
    auto* layout = new QVBoxLayout(section);
    layout->setContentsMargins({});
    layout->setSpacing(0);
    layout->addWidget(tools);
    layout->addWidget(pane);
    return tools;
}

}  // namespace

IoPage::IoPage(Workspace& workspace)
    : workspace_(workspace),
      devices_(new SettingsTable(workspace, deviceColumns(), this)),
      map_(new SettingsTable(workspace, mapColumns(), this)),
      deviceView_(viewOf(devices_, "devices")),
      mapView_(viewOf(map_, "map")),
      mapTitle_(plainLabel({}, 4)),
      mapHint_(plainLabel({}, 20)),
      problemLine_(plainLabel({}, 6)) {
    devicePane_ = paneOf(
        deviceView_, plainLabel(tr("This project has no field I/O yet.\nAdd a device to read and write remote I/O over "
                                   "Modbus TCP, or the server to let a SCADA system in."),
                                20));
    mapPane_ = paneOf(mapView_, mapHint_);
    auto* splitter = new QSplitter(Qt::Vertical);
    splitter->setChildrenCollapsible(false);
    QToolBar* tools = addSection(splitter, devicePane_);
    tools->addAction(icon(Icon::Add), tr("Add device"), this, &IoPage::addDevice);
    addServer_ = tools->addAction(icon(Icon::Add), tr("Add server"), this, &IoPage::addServer);
    removeDevice_ = tools->addAction(icon(Icon::Remove), tr("Remove"), this,
                                     [this] { devices_->store(tr("Remove device"), chosenDevice(), std::nullopt); });
    tools = addSection(splitter, mapPane_);
    tools->addWidget(mapTitle_);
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

    for (SettingsTable* table : {devices_, map_}) {
        connect(table, &SettingsTable::refused, this, [this](const QString& reason) {
            problemLine_->setText(reason);
            problemLine_->show();
        });
    }
    connect(deviceView_->selectionModel(), &QItemSelectionModel::currentRowChanged, this, &IoPage::showMap);
    connect(&workspace, &Workspace::settingsChanged, this, &IoPage::validate);
    connect(&workspace, &Workspace::analysed, this, &IoPage::validate);
    connect(&Theme::instance(), &Theme::changed, this, &IoPage::validate);
    validate();
}

void IoPage::setHealth(std::optional<std::vector<io::Health>> health) {
    health_ = std::move(health);
    showDevices();
}

void IoPage::validate() {
    config_.reset();
    problem_.reset();
    try {
        const settings::Document document(workspace_.settings());
        config_ = io::readConfig(document);
        const auto& analysis = workspace_.lastAnalysis();
        if (analysis && !analysis->hasErrors()) io::bindPlan(document, analysis->model);
    } catch (const settings::Error& error) {
        problem_ = error;
    }
    problemLine_->setText(problem_ ? translated(problem_->statement) : "");
    problemLine_->setStyleSheet("color: " + Theme::color(Role::Fault).name());
    problemLine_->setVisible(problem_.has_value());
    showDevices();
    showMap();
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
    mapPane_->parentWidget()->setVisible(!rows.isEmpty());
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
    if (found->skipped > 0) detail += tr(", %L1 signals skipped").arg(found->skipped);
    if (!found->problem.empty()) detail += tr("; earlier: %1").arg(translated(found->problem));
    return {state, {{}, detail}};
}

void IoPage::showMap() {
    const Path device = chosenDevice();
    const bool isServer = device == kServer;
    const settings::Value map = device.empty() ? settings::Value() : map_->valueAt(device + Path{"map"});
    QList<SettingsTable::Row> rows;
    for (int index = 0; index < std::ssize(map.items()); ++index) {
        const QString at = QString::fromStdString(map.items()[index]["at"].text()).toUpper();
        const Cell order{"word_order", at.mid(2, 1) == "D" || at.mid(2, 1) == "L" ? "high_first" : ""};
        const Cell fallback = isServer ? Cell{} : Cell{"fallback", at.startsWith("%Q") ? "0" : "hold"};
        const Path path = device + Path{"map", index};
        rows.append({path, {{"table"}, {"start"}, {"count"}, {"at"}, order, fallback, {{}, meaningOf(path)}}});
    }
    map_->show(rows, problem_);
    mapTitle_->setText(isServer ? tr("Map of the server")
                                : tr("Map of %1").arg(map_->valueAt(device)["name"].text().c_str()));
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
    return (mapping.block.area == io::Area::Inputs ? tr("Read into %1") : tr("Written from %1, every scan")).arg(range);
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
