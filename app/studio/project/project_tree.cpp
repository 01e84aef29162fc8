#include "app/studio/project/project_tree.h"

#include <QComboBox>
#include <QDialog>
#include <QKeyEvent>
#include <QLineEdit>
#include <QMenu>
#include <QSpinBox>

#include "app/studio/shell/forms.h"
#include "compiler/project/settings/document.h"
#include "resources/translations/translated.h"
#include "runtime/core/message_error.h"

namespace bumpless {

using rewrite::Edits;

namespace {

constexpr int kMostShownAtOnce = 8;

}  // namespace

ProjectTree::ProjectTree(Workspace& workspace) : workspace_(workspace) {
    setIndentation(14);
    setExpandsOnDoubleClick(false);
    setDragDropMode(DragDrop);
    setDropIndicatorShown(true);
    setAutoExpandDelay(600);
    setContextMenuPolicy(Qt::CustomContextMenu);
    connect(this, &QWidget::customContextMenuRequested, this, [this](QPoint at) {
        auto* menu = new QMenu(this);
        menu->setAttribute(Qt::WA_DeleteOnClose);
        fillMenu(*menu);
        menu->popup(viewport()->mapToGlobal(at));
    });
    connect(this, &QTreeWidget::itemActivated, this, [this](QTreeWidgetItem* item) {
        const auto open = nodes_.value(item).open;
        open ? open() : item->setExpanded(!item->isExpanded());
    });
    connect(&workspace, &Workspace::edited, this, [this] { outdated_ = true; });
    connect(&workspace, &Workspace::fileMoved, this, [this] { outdated_ = true; });
    // What a form was opened for may no longer be there.
    connect(&workspace, &Workspace::reloaded, this, [this] {
        for (QDialog* form : findChildren<QDialog*>()) form->reject();
    });
    connect(&workspace, &Workspace::analysed, this, [this] {
        if (outdated_) rebuild();
    });
    connect(&workspace, &Workspace::settingsChanged, this, &ProjectTree::addDevices);
    connect(&Theme::instance(), &Theme::changed, this, &ProjectTree::markDevices);
    rebuild();
}

void ProjectTree::setHealth(const std::optional<std::vector<io::Health>>& health) {
    QMap<QString, QString> failures;
    for (const io::Health& device : health.value_or(std::vector<io::Health>())) {
        if (device.state == io::ConnectionState::Failed) failures[device.name.c_str()] = translated(device.problem);
    }
    if (std::exchange(failures_, failures) != failures) markDevices();
}

void ProjectTree::addDevices() {
    for (const QTreeWidgetItem* old : devices_->takeChildren()) {
        nodes_.remove(old);
        delete old;
    }
    try {
        const settings::Document document(workspace_.settings());
        const settings::Value* listed = document.find({"modbus", "devices"});
        QStringList names;
        for (const settings::Value& device : listed ? listed->items() : settings::List())
            names << device["name"].text().c_str();
        if (document.find({"modbus", "server"})) names << QString();
        for (const QString& name : names)
            add(devices_, Icon::Device, {}, {[this, name] { Q_EMIT deviceChosen(name); }, {}})
                ->setData(0, Qt::UserRole, name);
    } catch (const settings::Error&) {
        // The field I/O page says what is wrong.
    }
    devices_->setExpanded(devices_->childCount() <= kMostShownAtOnce);
    markDevices();
}

void ProjectTree::markDevices() {
    const auto mark = [](QTreeWidgetItem* item, const QString& text, bool failed) {
        item->setText(0, text);
        item->setIcon(0, failed ? icon(Icon::Error, Theme::Role::Fault) : icon(Icon::Device, Theme::Role::Secondary));
        item->setData(0, Qt::ForegroundRole, failed ? Theme::color(Theme::Role::Fault) : QVariant());
    };
    mark(devices_, failures_.isEmpty() ? tr("Field I/O") : tr("Field I/O  (%1 failed)").arg(failures_.size()),
         !failures_.isEmpty());
    for (int index = 0; index < devices_->childCount(); ++index) {
        QTreeWidgetItem* item = devices_->child(index);
        const QString name = item->data(0, Qt::UserRole).toString(),
                      label = name.isEmpty() ? tr("Server for SCADA") : name;
        const bool failed = failures_.contains(name);
        mark(item, failed ? tr("%1  (failed)").arg(label) : label, failed);
        item->setToolTip(0, failed ? "<p>" + failures_[name].toHtmlEscaped() : QString());
    }
}

void ProjectTree::fillMenu(QMenu& menu, bool withNewUnits) {
    if (outdated_) rebuild();
    if (const auto fill = nodes_.value(currentItem()).menu) fill(menu);
    menu.addSeparator();
    offerNaming(menu, tr("Add core"), "Core" + std::to_string(std::max<std::size_t>(sources_.cores().size(), 1) + 1),
                [this](const std::string& name) -> Edits {
                    if (sources_.configuration()) return {rewrite::addCore(sources_, *sources_.configuration(), name)};
                    // Without a configuration every program runs on one core; that has to be written down first.
                    std::vector<std::string> programs;
                    for (const ast::Pou* pou : sources_.pous()) {
                        if (pou->kind == ast::PouKind::Program) programs.push_back(pou->name.text);
                    }
                    workspace_.apply(tr("new configuration"),
                                     {workspace_.newFile("configuration", rewrite::newConfiguration({programs}))});
                    return {rewrite::addCore(workspace_.sources(), *workspace_.sources().configuration(), name)};
                });
    if (!withNewUnits) return;
    for (int kind = 0; const QString& title : newUnitTitles())
        menu.addAction(title + "…", this, [this, which = rewrite::UnitKind(kind++)] { askNewUnit(which); });
}

QTreeWidgetItem* ProjectTree::add(QTreeWidgetItem* parent, Icon symbol, const std::string& label, Node node) {
    auto* item = new QTreeWidgetItem(parent ? parent : invisibleRootItem(), {QString::fromStdString(label)});
    item->setIcon(0, icon(symbol, Theme::Role::Secondary));
    item->setSizeHint(0, {0, fontMetrics().height() + 7});
    item->setFlags(item->flags().setFlag(Qt::ItemIsDragEnabled, bool(node.moveTo)));
    nodes_[item] = std::move(node);
    return item;
}

std::function<void()> ProjectTree::opener(Span place) {
    return [this, place] { Q_EMIT placeChosen(place); };
}

void ProjectTree::keyPressEvent(QKeyEvent* event) {
    if (event->key() != Qt::Key_F2 && event->key() != Qt::Key_Delete) return FilteredTree::keyPressEvent(event);
    const QString entry = event->key() == Qt::Key_F2 ? tr("Rename") : tr("Delete");
    if (outdated_) rebuild();
    QMenu menu;
    if (const auto fill = nodes_.value(currentItem()).menu) fill(menu);
    for (QAction* action : menu.actions()) {
        if (action->text().remove("…") == entry) return action->trigger();
    }
}

void ProjectTree::rebuild() {
    nodes_.clear();
    sources_ = workspace_.sources();
    outdated_ = false;
    const auto addPage = [this](Icon symbol, const QString& label, const QString& command) {
        add(nullptr, symbol, label.toStdString(), {[this, command] { Q_EMIT commandChosen(command); }, {}});
    };
    refill([&] {
        addPage(Icon::Variables, tr("Variables"), "showVariables");
        devices_ = add(nullptr, Icon::Device, {}, {[this] { Q_EMIT deviceChosen({}); }, {}});
        addPage(Icon::Trend, tr("Trends"), "showTrends");
        addPage(Icon::Alarm, tr("Alarms"), "setUpAlarms");
        for (const ast::Resource* core : sources_.cores()) addCore(*core);
        addSources();
        addDevices();
    });
}

void ProjectTree::addCore(const ast::Resource& core) {
    // Cores that stand in another tool's XML can be changed once that is imported.
    if (hasExtension(sources_.files[core.span.file].path, ".xml")) {
        add(nullptr, Icon::Core, core.name.text, {opener(core.name.span), {}});
        return;
    }
    QTreeWidgetItem* coreItem =
        add(nullptr, Icon::Core, core.name.text,
            {opener(core.name.span), [this, &core](QMenu& menu) {
                 offerNaming(menu, tr("Add task"), "",
                             [this, &core](auto& name) { return Edits{rewrite::addTask(sources_, core, name)}; });
                 offerChanges(menu, core.name, [&core](auto& name) { return Edits{{core.name.span, name}}; },
                              {rewrite::remove(sources_, core.span)});
             }});
    for (const ast::Task& task : core.tasks) {
        const std::string label = task.name.text + "  " + rewrite::taskSetting(sources_, task, "INTERVAL");
        QTreeWidgetItem* taskItem =
            add(coreItem, Icon::Task, label,
                {[this, &task] {
                     if (!outdated_) configureTask(task);
                 },
                 [this, &core, &task](QMenu& menu) {
                     menu.addAction(tr("Configure task…"), this, [this, &task] { configureTask(task); });
                     menu.addAction(tr("Run a program…"), this, [this, &core, &task] { schedule(core, task); });
                     offerChanges(
                         menu, task.name, [&](auto& name) { return rewrite::renameTask(core, task, name); },
                         rewrite::removeTask(sources_, core, task));
                 }});
        nodes_[taskItem].run = [this, &core, &task](const ast::Pou& program) {
            schedule(core, task, program.name.text);
        };
        for (const ast::Instance& instance : core.instances) {
            if (rewrite::runsIn(instance, task)) addInstance(taskItem, instance);
        }
        taskItem->setExpanded(taskItem->childCount() <= kMostShownAtOnce);
    }
    for (const ast::Instance& instance : core.instances) {
        if (!instance.task) addInstance(coreItem, instance);
    }
    coreItem->setExpanded(true);
}

void ProjectTree::addInstance(QTreeWidgetItem* parent, const ast::Instance& instance) {
    Span place = instance.name.span;
    for (const ast::Pou* pou : sources_.pous()) {
        if (equalsIgnoringCase(pou->name.text, instance.program.text)) place = pou->name.span;
    }
    add(parent, Icon::Program, instance.name.text + " : " + instance.program.text,
        {opener(place), [this, &instance](QMenu& menu) {
             offerChanges(menu, instance.name,
                          [this, &instance](auto& name) {
                              workspace_.renameInstance(instance.name.span, name);
                              return Edits{};
                          },
                          {rewrite::remove(sources_, instance.span)});
         }});
}

void ProjectTree::offerNaming(QMenu& menu, const QString& title, const std::string& current, const Naming& edits) {
    menu.addAction(title + "…", this, [=, this] {
        auto* field = new QLineEdit(current.c_str());
        field->selectAll();
        openForm(this, title, {{tr("Name"), field}}, [=, this] {
            const std::string name = field->text().trimmed().toStdString();
            rewrite::requireName(name);
            workspace_.apply(title, edits(name));
        });
    });
}

void ProjectTree::offerChanges(QMenu& menu, const ast::Name& name, const Naming& renaming, const Edits& removal) {
    offerNaming(menu, tr("Rename"), name.text, renaming);
    menu.addAction(tr("Delete"), this, [this, removal] { remove(removal); });
}

void ProjectTree::remove(const Edits& removal) {
    if (removal.empty()) return showError(this, tr("This part of another tool's file cannot be deleted on its own."));
    attempt([&] { workspace_.apply(tr("Delete"), removal); });
    for (const rewrite::Edit& edit : removal)
        if (workspace_.files()[edit.span.file].text.empty()) Q_EMIT fileRemoved(edit.span.file);
}

void ProjectTree::attempt(const std::function<void()>& act) try { act(); } catch (const std::runtime_error& error) {
    showError(this, translated(messageOf(error)));
}

void ProjectTree::configureTask(const ast::Task& task) {
    auto* interval = new QLineEdit(rewrite::taskSetting(sources_, task, "INTERVAL").c_str());
    auto* priority = new QSpinBox;
    priority->setMaximum(255);
    priority->setValue(QString(rewrite::taskSetting(sources_, task, "PRIORITY").c_str()).toInt());
    openForm(this, tr("Configure task"),
             {{tr("Interval, such as T#10ms"), interval}, {tr("Priority, 0 first"), priority}}, [=, this, &task] {
                 workspace_.apply(tr("Configure task"),
                                  {rewrite::configureTask(task, interval->text().toStdString(), priority->value())});
             });
}

void ProjectTree::schedule(const ast::Resource& core, const ast::Task& task, const std::string& wanted) {
    auto* program = new QComboBox;
    for (const ast::Pou* pou : sources_.pous()) {
        if (pou->kind == ast::PouKind::Program) program->addItem(pou->name.text.c_str());
    }
    const auto runs = [this](const QString& name) {
        return std::ranges::any_of(sources_.cores(), [&](const ast::Resource* each) {
            return std::ranges::any_of(each->instances, [&](const ast::Instance& running) {
                return equalsIgnoringCase(running.program.text, name.toStdString());
            });
        });
    };
    // One that no task runs yet is most likely meant.
    for (int i = program->count() - 1; i >= 0; --i) {
        if (!runs(program->itemText(i))) program->setCurrentIndex(i);
    }
    program->setCurrentText(wanted.c_str());
    auto* instance = new QLineEdit(program->currentText());
    connect(program, &QComboBox::currentTextChanged, instance, &QLineEdit::setText);
    openForm(this, tr("Run a program"), {{tr("Program"), program}, {tr("Instance name"), instance}},
             [=, this, &core, &task] {
                 const std::string name = instance->text().toStdString();
                 rewrite::requireName(name);
                 workspace_.apply(tr("Run a program"), {rewrite::addInstance(sources_, core, task.name.text, name,
                                                                             program->currentText().toStdString())});
             });
}

}  // namespace bumpless
