#include "editors/diagram/fbd/diagram_editor.h"

#include <QComboBox>
#include <QMenu>
#include <QSplitter>
#include <QToolBar>
#include <QVBoxLayout>

#include "editors/diagram/canvas/canvas.h"
#include "editors/diagram/canvas/notice_bar.h"
#include "editors/diagram/canvas/text_entry.h"
#include "editors/diagram/fbd/diagram_actions.h"
#include "editors/variables/instance_choice.h"
#include "editors/variables/variable_table.h"

namespace bumpless {

DiagramEditor::DiagramEditor(Workspace& workspace, std::uint32_t file, std::size_t sheet, LiveValues& live)
    : live_(live),
      document_(new DiagramDocument(workspace, file, sheet, this)),
      canvas_(new Canvas(*document_, live)),
      actions_(new DiagramActions(*canvas_)),
      instances_(new QComboBox),
      table_(new VariableTable(workspace, live, false)) {
    auto* tools = new QToolBar;
    tools->setIconSize({16, 16});
    actions_->fillToolBar(*tools);
    QAction* variables = tools->addAction(icon(Icon::Variables), tr("Variables"), table_, &QWidget::setVisible);
    variables->setCheckable(true);
    variables->setChecked(true);
    tools->addSeparator();
    instances_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
    instances_->setToolTip(tr("The instance whose values show"));
    instances_->setPlaceholderText(tr("No instance runs"));
    tools->addWidget(instances_);

    auto* notice = new NoticeBar(*document_, canvas_);
    auto* split = new QSplitter(Qt::Vertical);
    split->addWidget(table_);
    split->addWidget(canvas_);
    split->setStretchFactor(1, 1);
    table_->setMinimumHeight(60);
    split->setSizes({130, 1000});
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(0);
    for (QWidget* part : std::initializer_list<QWidget*>{tools, split, notice}) layout->addWidget(part);
    layout->setStretchFactor(split, 1);
    setFocusProxy(canvas_);

    auto follow = [this, shown = std::string()]() mutable {
        listInstances();
        const std::string& pou = document_->state()->sheet.pou;
        if (std::exchange(shown, pou) == pou) return;
        table_->setScope(pou.c_str());
        Q_EMIT titleChanged();
    };
    follow();
    connect(document_, &DiagramDocument::changed, this, follow);
    connect(document_, &DiagramDocument::vanished, this, &DiagramEditor::vanished);
    connect(instances_, &QComboBox::activated, this, &DiagramEditor::listInstances);
    connect(canvas_, &Canvas::said, notice, &NoticeBar::say);
    connect(canvas_, &Canvas::named, notice, [notice](fbd::Id box) { notice->offerToDeclare(box, true); });
    connect(canvas_, &Canvas::opened, this, &DiagramEditor::openBlock);
    canvas_->setContextMenuPolicy(Qt::CustomContextMenu);
    connect(canvas_, &QWidget::customContextMenuRequested, this, [this, notice](QPoint at) {
        if (const fbd::Node* node = canvas_->sheet().selectedNode()) notice->offerToDeclare(node->id, false);
        auto* menu = new QMenu(this);
        menu->setAttribute(Qt::WA_DeleteOnClose);
        fillMenu(*menu);
        menu->popup(canvas_->viewport()->mapToGlobal(at));
    });
    connect(&live, &LiveValues::updated, canvas_->viewport(), qOverload<>(&QWidget::update));
    live.subscribe(this, [this] { return isVisible() ? visibleNames() : QStringList(); });
}

QString DiagramEditor::title() const { return QString::fromStdString(document_->sheet().title()); }

void DiagramEditor::listInstances() {
    const auto state = document_->state();
    const auto all =
        state->pou ? assist::instancesOf(state->analysis->model, *state->pou) : std::vector<assist::Instance>();
    const std::optional<assist::Instance> chosen = chooseAmong(all, *instances_);
    canvas_->sheet().setInstance(chosen);
    table_->setInstance(chosen);
}

bool DiagramEditor::shows(Span place) const {
    // An edit may rewrite the whole file.
    const Span whole = document_->state()->sheet.whole;
    return place.file == whole.file && place.begin <= whole.end && whole.begin <= place.end;
}

void DiagramEditor::reveal(Span place) {
    table_->reveal(place);
    canvas_->reveal(place);
}

std::optional<Span> DiagramEditor::position() const { return rewrite::startOf(document_->sheet().whole); }

void DiagramEditor::finishEntry() {
    for (TextEntry* entry : findChildren<TextEntry*>()) entry->finish(true);
}

void DiagramEditor::insertCall(const QString& name) {
    canvas_->place(name, fbd::Kind::Block, canvas_->freeSpot(), canvas_->sheet().selection().pin);
}

void DiagramEditor::showInstance(const QString& /*pou*/, const QString& instance) {
    instances_->setCurrentIndex(instances_->findText(QString(instance).remove(' '), Qt::MatchFixedString));
    listInstances();
}

QStringList DiagramEditor::visibleNames() const {
    const DiagramScene& sheet = canvas_->sheet();
    constexpr std::size_t kMostNodesRead = 500;
    std::vector<const fbd::Node*> nodes = sheet.nodesIn(canvas_->shownArea().adjusted(-120, -40, 120, 40));
    if (nodes.size() > kMostNodesRead) return {};
    QSet<QString> names;
    const auto add = [&](const fbd::Node& node, const PinRef& pin) { names << sheet.nameAt(node, pin).text.c_str(); };
    for (const fbd::Node* node : nodes) {
        for (std::size_t i = 0; i < node->outputs.size(); ++i) add(*node, {node->id, true, i});
        for (std::size_t i = 0; i < node->inputs.size(); ++i) {
            add(*node, {node->id, false, i});
            // A wire may come from beyond the edge of the view.
            for (const fbd::Feed& feed : node->inputs[i].sources)
                if (const fbd::Node* source = sheet.node(feed.node); source && source->output(feed.pin))
                    add(*source, {feed.node, true, std::size_t(source->output(feed.pin) - source->outputs.data())});
        }
    }
    names.remove({});
    return names.values();
}

std::optional<Span> DiagramEditor::caret() const {
    if (table_->isAncestorOf(focusWidget())) return table_->caret();
    const auto state = document_->state();
    const fbd::Node* node = canvas_->sheet().selectedNode();
    if (!node) return std::nullopt;
    if (const auto& pin = canvas_->sheet().selection().pin; pin && node->kind == fbd::Kind::Block)
        return pin->in(state->diagram)->span;
    return (node->instance.text.empty() ? node->text : node->instance).inFile({node->span.file, 0, 0});
}

bool DiagramEditor::fillMenu(QMenu& menu) {
    const DiagramScene& sheet = canvas_->sheet();
    std::optional<PinRef> pin = sheet.selection().pin ? sheet.selection().pin : sheet.selection().wire;
    const fbd::Node* node = pin ? sheet.node(pin->node) : sheet.selectedNode();
    if (node && !pin && node->kind >= fbd::Kind::Input && node->kind <= fbd::Kind::InOut)
        pin = {node->id, node->kind == fbd::Kind::Input, 0};
    const QString name = pin ? (sheet.nameAt(*node, *pin).isFixed ? sheet.nameAt(*node, *pin).text.c_str() : "")
                         : node && !node->instance.text.empty() && instances_->isEnabled()
                             ? instances_->currentText() + "." + node->instance.text.c_str()
                             : "";
    if (!name.isEmpty())
        live_.offerActs(menu,
                        name.contains(".__w") ? tr("this wire")
                        : name.startsWith(instances_->currentText() + ".")
                            ? name.mid(instances_->currentText().size() + 1)
                            : name.section('.', 1),
                        name);
    actions_->fillMenu(menu);
    menu.addSeparator();
    if (node) Q_EMIT menuOpening(menu);
    return true;
}

void DiagramEditor::openBlock(fbd::Id id) {
    const auto state = document_->state();
    const fbd::Node* block = state->diagram.find(id);
    if (!block) return;
    const QString instance = instances_->currentText();
    const assist::Instance shown{instance.section('.', 0, 0).toStdString(), instance.toStdString()};
    Q_EMIT blockOpened(
        block->text.text.c_str(),
        state->pou ? assist::liveName(state->analysis->model, *state->pou, shown, block->instance.text).text.c_str()
                   : "");
}

}  // namespace bumpless
