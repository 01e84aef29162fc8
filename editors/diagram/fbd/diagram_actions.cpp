#include "editors/diagram/fbd/diagram_actions.h"

#include <QApplication>
#include <QClipboard>
#include <QFileDialog>
#include <QInputDialog>
#include <QMenu>
#include <QToolBar>
#include <QToolButton>

#include "compiler/tooling/assist/blocks.h"
#include "editors/diagram/canvas/canvas.h"
#include "editors/diagram/canvas/picture.h"
#include "editors/diagram/fbd/placing.h"
#include "editors/diagram/fbd/shaping.h"
#include "resources/translations/translated.h"
#include "runtime/core/message_error.h"

namespace bumpless {

using fbd::Kind;

DiagramActions::DiagramActions(Canvas& canvas) : QObject(&canvas), canvas_(canvas) {
    addInserting();
    addPinChanges();
    addNodeChanges();
    addClipboard();
    addSheetCommands();
    connect(&canvas.sheet(), &DiagramScene::selected, this, &DiagramActions::update);
    update();
}

QAction* DiagramActions::add(Group group, const QString& id, const QString& text, const QString& key,
                             const std::function<void()>& run, Test applies, Test isOn) {
    QAction* action = canvas_.addAction(text, QKeySequence(key), this, run);
    action->setObjectName(id);
    action->setShortcutContext(Qt::WidgetShortcut);
    action->setCheckable(isOn != nullptr);
    entries_.push_back({action, group, std::move(applies), std::move(isOn)});
    return action;
}

void DiagramActions::update() {
    for (const Entry& entry : entries_) {
        entry.action->setEnabled(!entry.applies || entry.applies());
        entry.action->setChecked(entry.isOn && entry.action->isEnabled() && entry.isOn());
    }
}

void DiagramActions::addInserting() {
    using Row = std::tuple<Kind, QString, QString, QString>;
    for (const auto& [kind, id, text, key] : {Row{Kind::Block, "insertBlock", tr("Block"), tr("Ctrl+B")},
                                              {Kind::Input, "insertInput", tr("Input"), tr("Ctrl+I")},
                                              {Kind::Output, "insertOutput", tr("Output"), tr("Ctrl+U")},
                                              {Kind::InOut, "insertInOut", tr("In-out variable"), {}},
                                              {Kind::Connector, "insertConnector", tr("Connector"), {}},
                                              {Kind::Continuation, "insertContinuation", tr("Continuation"), {}},
                                              {Kind::Script, "insertScript", tr("ST box"), {}},
                                              {Kind::Label, "insertLabel", tr("Label"), {}},
                                              {Kind::Jump, "insertJump", tr("Jump"), {}},
                                              {Kind::Return, "insertReturn", tr("Return"), {}},
                                              {Kind::Comment, "insertComment", tr("Comment"), tr("Ctrl+M")}})
        add(Insert, id, text, key, [this, what = kind] {
            const auto pin = canvas_.sheet().selection().pin;
            what == Kind::Return ? canvas_.place({}, what, canvas_.freeSpot(), pin)
                                 : canvas_.ask(what, canvas_.freeSpot(), pin);
        });
}

void DiagramActions::addPinChanges() {
    const DiagramScene& sheet = canvas_.sheet();
    const auto toggle = [&]<class Value>(const QString& id, const QString& text, const QString& key,
                                         Value fbd::Pin::* field, Value on) {
        const auto pin = [&sheet] { return sheet.selection().pin->in(sheet.state().diagram); };
        const auto applies = [&sheet, pin] {
            const auto& chosen = sheet.selection().pin;
            if (!chosen || pin()->inOut) return false;
            const Kind kind = sheet.selectedNode()->kind;
            return std::is_same_v<Value, fbd::Latch> ? !chosen->output && (kind == Kind::Output || kind == Kind::InOut)
                                                     : kind <= Kind::InOut;
        };
        add(
            Pin, id, text, key,
            [=, this, &sheet] {
                shaping::changePin(canvas_.document(), PinRef(*sheet.selection().pin),
                                   [&](fbd::Pin& own) { own.*field = own.*field == on ? Value{} : on; });
            },
            applies, [=] { return pin()->*field == on; });
    };
    toggle("negate", tr("Negated"), "!", &fbd::Pin::negated, true);
    toggle("risingEdge", tr("Rising edge"), ">", &fbd::Pin::edge, ast::Edge::Rising);
    toggle("fallingEdge", tr("Falling edge"), "<", &fbd::Pin::edge, ast::Edge::Falling);
    toggle("setLatch", tr("Set only"), {}, &fbd::Pin::latch, fbd::Latch::Set);
    toggle("resetLatch", tr("Reset only"), {}, &fbd::Pin::latch, fbd::Latch::Reset);
}

void DiagramActions::addNodeChanges() {
    DiagramDocument& document = canvas_.document();
    const auto node = [this] { return canvas_.sheet().selectedNode(); };
    const auto isBlock = [node] { return node() && node()->kind == Kind::Block; };
    add(Node, "openBlock", tr("Open block"), {}, [=, this] { Q_EMIT canvas_.opened(node()->id); }, isBlock);
    add(Node, "changeType", tr("Change type…"), tr("Ctrl+T"), [=, this] { canvas_.askType(*node()); }, isBlock);
    add(
        Node, "editText", tr("Edit text"), tr("Ctrl+Return"), [=, this] { canvas_.editText(*node()); },
        [node] { return node() && !placing::editableText(*node()).empty(); });
    add(
        Node, "enablePins", tr("EN and ENO"), tr("Ctrl+E"),
        [=, &document] { shaping::showEnablePins(document, node()->id, !node()->input("EN")); }, isBlock,
        [node] { return node()->input("EN") != nullptr; });
    for (const int change : {1, -1})
        add(
            Node, change > 0 ? "addInput" : "removeInput",
            change > 0 ? tr("Add an input") : tr("Remove the last input"), change > 0 ? "+" : tr("Ctrl+Backspace"),
            [=, &document] { shaping::changeInputCount(document, node()->id, change); },
            [=] {
                fbd::Node trial = node() ? *node() : fbd::Node{};
                return assist::changeInputCount(trial, change);
            });
    using Row = std::tuple<Kind, QString, QString>;
    for (const auto& [kind, id, text] : {Row{Kind::Input, "makeInput", tr("Make it an input")},
                                         {Kind::Output, "makeOutput", tr("Make it an output")},
                                         {Kind::InOut, "makeInOut", tr("Make it an in-out")}})
        add(
            Node, id, text, {}, [node, &document, to = kind] { shaping::changeBox(document, node()->id, to); },
            [node, to = kind] {
                return node() && node()->kind >= Kind::Input && node()->kind <= Kind::InOut && node()->kind != to;
            });

    const auto executes = [node] { return node() && node()->executes(); };
    const auto rank = [=, this] { return canvas_.sheet().state().ranks.at(node()->id); };
    add(
        Order, "runEarlier", tr("Run earlier"), tr("Ctrl+Up"),
        [=, &document] { shaping::setOrder(document, node()->id, rank() - 1); }, executes);
    add(
        Order, "runLater", tr("Run later"), tr("Ctrl+Down"),
        [=, &document] { shaping::setOrder(document, node()->id, rank() + 1); }, executes);
    add(
        Order, "runAt", tr("Run as number…"), {},
        [=, this, &document] {
            const fbd::Id id = node()->id;
            bool given = false;
            const int place = QInputDialog::getInt(&canvas_, tr("Order of execution"), tr("Run as number"), int(rank()),
                                                   1, int(canvas_.sheet().state().order.size()), 1, &given);
            if (given) shaping::setOrder(document, id, place);
        },
        executes);
    add(
        Order, "orderByFlow", tr("Order all by data flow"), {}, [&document] { shaping::orderByDataFlow(document); },
        [this] { return std::ranges::any_of(canvas_.sheet().state().diagram.nodes, &fbd::Node::order); });
}

void DiagramActions::addClipboard() {
    DiagramDocument& document = canvas_.document();
    DiagramScene& sheet = canvas_.sheet();
    const auto any = [&sheet] { return !sheet.selection().nodes.empty(); };
    const auto copied = [&sheet] { return placing::copy(sheet.state().diagram, sheet.selection().ids()); };
    add(
        Clipboard, "cut", tr("Cut"), tr("Ctrl+X"),
        [=, &document, &sheet] {
            QApplication::clipboard()->setText(copied());
            shaping::remove(document, sheet.selection().ids());
        },
        any);
    add(Clipboard, "copy", tr("Copy"), tr("Ctrl+C"), [copied] { QApplication::clipboard()->setText(copied()); }, any);
    add(Clipboard, "paste", tr("Paste"), tr("Ctrl+V"), [this] { canvas_.paste(QApplication::clipboard()->text()); });
    add(
        Clipboard, "delete", tr("Delete"), tr("Del"),
        [&document, &sheet] {
            const DiagramScene::Selection chosen = sheet.selection();
            chosen.nodes.empty() ? shaping::disconnect(document, chosen.wire ? *chosen.wire : *chosen.pin)
                                 : shaping::remove(document, chosen.ids());
        },
        [any, &sheet] { return any() || sheet.selection().wire || sheet.selection().pin; });
    add(Clipboard, "selectAll", tr("Select all"), tr("Ctrl+A"), [&sheet] {
        DiagramScene::Selection all;
        for (const fbd::Node& node : sheet.state().diagram.nodes) all.nodes.insert(node.id);
        sheet.select(all);
    });
    using Row = std::tuple<Qt::Edge, QString, QString>;
    for (const auto& [edge, id, text] : {Row{Qt::LeftEdge, "alignLeft", tr("Left edges")},
                                         {Qt::RightEdge, "alignRight", tr("Right edges")},
                                         {Qt::TopEdge, "alignTop", tr("Top edges")},
                                         {Qt::BottomEdge, "alignBottom", tr("Bottom edges")}})
        add(
            Align, id, text, {},
            [&document, &sheet, side = edge] { shaping::align(document, sheet.selection().ids(), side); },
            [&sheet] { return sheet.selection().nodes.size() > 1; });
}

void DiagramActions::addSheetCommands() {
    add(Sheet, "arrange", tr("Lay out"), tr("Ctrl+L"), [this] {
        shaping::arrange(canvas_.document());
        canvas_.fit();
    })->setIcon(icon(Icon::Arrange));
    add(Sheet, "fit", tr("Fit"), tr("Ctrl+0"), [this] { canvas_.fit(); })->setIcon(icon(Icon::Fit));
    for (const qreal factor : {1.25, 0.8})
        add(Sheet, factor > 1 ? "zoomIn" : "zoomOut", factor > 1 ? tr("Zoom in") : tr("Zoom out"),
            factor > 1 ? tr("Ctrl++") : tr("Ctrl+-"),
            [this, factor] { canvas_.zoom(factor, canvas_.viewport()->rect().center()); });
    add(Sheet, "exportPicture", tr("Export as PDF or SVG…"), {}, [this] {
        const auto state = canvas_.document().state();
        QString filter;
        QString path = QFileDialog::getSaveFileName(&canvas_, tr("Export the diagram"), state->sheet.pou.c_str(),
                                                    "PDF (*.pdf);;SVG (*.svg)", &filter);
        if (path.isEmpty()) return;
        if (QFileInfo(path).suffix().isEmpty()) path += "." + filter.left(3).toLower();
        try {
            exportPicture(state, path);
        } catch (const std::runtime_error& error) {
            canvas_.refuse(translated(messageOf(error)));
        }
    })->setIcon(icon(Icon::Export));
}

void DiagramActions::fillToolBar(QToolBar& tools) {
    const auto addButton = [&](const QString& text, Icon symbol, const std::function<void(QMenu&)>& fill) {
        auto* button = new QToolButton;
        auto* menu = new QMenu(button);
        button->setText(text);
        button->setIcon(icon(symbol));
        button->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
        button->setPopupMode(QToolButton::InstantPopup);
        button->setMenu(menu);
        connect(menu, &QMenu::aboutToShow, this, [menu, fill] {
            menu->clear();
            fill(*menu);
        });
        tools.addWidget(button);
    };
    addButton(tr("Insert"), Icon::Add, [this](QMenu& menu) {
        for (const Entry& entry : entries_)
            if (entry.group == Insert) menu.addAction(entry.action);
    });
    addButton(tr("Change"), Icon::Diagram, [this](QMenu& menu) { fillMenu(menu); });
    for (const Entry& entry : entries_)
        if (entry.group == Sheet && !entry.action->icon().isNull()) tools.addAction(entry.action);
}

void DiagramActions::fillMenu(QMenu& menu) {
    const QHash<Group, QString> submenus{
        {Insert, tr("Insert")}, {Order, tr("Order of execution")}, {Align, tr("Align")}, {Sheet, tr("Diagram")}};
    std::optional<Group> group;
    QMenu* into = &menu;
    for (const Entry& entry : entries_) {
        if (!entry.action->isEnabled()) continue;
        if (std::exchange(group, entry.group) != entry.group) {
            menu.addSeparator();
            into = submenus.contains(entry.group) ? menu.addMenu(submenus[entry.group]) : &menu;
        }
        into->addAction(entry.action);
    }
}

}  // namespace bumpless
