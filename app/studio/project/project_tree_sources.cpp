// The tree's POUs, types and files in their folders: making, copying and moving them.

#include <QComboBox>
#include <QDir>
#include <QDropEvent>
#include <QLineEdit>
#include <QMenu>
#include <QMimeData>

#include "app/studio/project/project_tree.h"
#include "app/studio/shell/forms.h"
#include "compiler/formats/plcopen/edit.h"
#include "compiler/tooling/rewrite/units.h"
#include "monitor/views/confirm.h"
#include "resources/theme/tables.h"

namespace bumpless {

using rewrite::UnitKind;

namespace {

constexpr const char* kTreeItemType = "application/x-bumpless-tree-item";

QString folderOfPath(const QString& path) { return path.left(std::max<qsizetype>(path.lastIndexOf('/'), 0)); }
QString inFolder(const QString& folder, const QString& name) { return folder.isEmpty() ? name : folder + "/" + name; }

/// Throws std::runtime_error unless a project would find its sources in a folder of that name.
QString checkedFolder(QString typed) {
    constexpr qsizetype kLongestPart = 60, kDeepest = 16;
    static const QRegularExpression kUnfit(R"(^\.|[<>:"|?*\x00-\x1F])");
    QStringList parts;
    for (const QString& part : typed.replace('\\', '/').split('/'))
        if (!part.trimmed().isEmpty()) parts << part.trimmed();
    const auto isUnfit = [&](const QString& part) { return part.size() > kLongestPart || part.contains(kUnfit); };
    if (parts.size() > kDeepest || std::ranges::any_of(parts, isUnfit))
        throw std::runtime_error(
            ProjectTree::tr(
                "A name has up to %1 characters, does not start with a dot, and has none of < > : \" | ? *. "
                "Folders lie up to %2 deep.")
                .arg(kLongestPart)
                .arg(kDeepest)
                .toStdString());
    return parts.join('/');
}

}  // namespace

void ProjectTree::addSources() {
    constexpr std::size_t kMostFilesInSight = 30;
    QTreeWidgetItem* top =
        add(nullptr, Icon::Open, tr("POUs").toStdString(), {.open = {}, .menu = {}, .folder = QString()});
    QHash<QString, QTreeWidgetItem*> folders{{QString(), top}};
    const std::function<QTreeWidgetItem*(const QString&)> folderAt = [&](const QString& path) {
        if (folders.contains(path)) return folders[path];
        QTreeWidgetItem* made = addFolder(folderAt(folderOfPath(path)), path);
        return folders[path] = made;
    };
    std::vector<std::pair<QString, std::uint32_t>> files;
    for (std::uint32_t file = 0; file < sources_.files.size(); ++file)
        if (!sources_.files[file].text.empty()) files.emplace_back(workspace_.relativePath(file), file);
    std::ranges::stable_sort(files, [](const auto& a, const auto& b) { return naturalOrder(a.first, b.first) < 0; });
    // The folders come first.
    for (const auto& [path, file] : files) folderAt(folderOfPath(path));
    for (const auto& [path, file] : files) addFile(folders[folderOfPath(path)], file);
    for (QTreeWidgetItem* folder : std::as_const(folders))
        folder->setExpanded(folder == top || files.size() <= kMostFilesInSight);
}

QTreeWidgetItem* ProjectTree::addFolder(QTreeWidgetItem* parent, const QString& folder) {
    const QString name = folder.section('/', -1);
    Node node{.open = {}, .menu = {}, .folder = folder, .moveTo = [=, this](const QString& to) {
                  moveFolder(folder, inFolder(to, name));
              }};
    node.menu = [=, this](QMenu& menu) {
        menu.addAction(tr("Rename") + "…", this, [=, this] {
            auto* field = new QLineEdit(name);
            field->selectAll();
            openForm(this, tr("Rename"), {{tr("Name"), field}},
                     [=, this] { moveFolder(folder, checkedFolder(inFolder(folderOfPath(folder), field->text()))); });
        });
        menu.addAction(tr("Delete"), this, [=, this] {
            rewrite::Edits edits;
            for (std::uint32_t file = 0; file < sources_.files.size(); ++file)
                if (workspace_.relativePath(file).startsWith(folder + "/") && !sources_.files[file].text.empty())
                    edits.push_back({{file, 0, std::uint32_t(sources_.files[file].text.size())}, ""});
            confirm(this, tr("Delete"),
                    tr("Delete the folder %1 with all its files (%2), also those that a filter hides?")
                        .arg(folder, QString::number(edits.size())),
                    [=, this] { remove(edits); });
        });
        offerMove(menu, node);
    };
    return add(parent, Icon::Open, name.toStdString(), node);
}

void ProjectTree::addFile(QTreeWidgetItem* parent, std::uint32_t file) {
    const ast::File& tree = *sources_.trees[file];
    for (const ast::Pou& pou : tree.pous) {
        const Icon symbol =
            pou.drawn ? Icon::Diagram : std::array{Icon::Function, Icon::FunctionBlock, Icon::Program}[int(pou.kind)];
        QTreeWidgetItem* item = addUnit(parent, symbol, pou.name, pou.span);
        nodes_[item].pou = &pou;
        if (!pou.foreign.empty()) item->setText(0, item->text(0) + tr("  (not supported)"));
        for (const ast::Action& action : pou.actions) addUnit(item, Icon::Start, action.name, action.span);
    }
    for (const ast::Declaration& type : tree.types) addUnit(parent, Icon::Type, type.names.front(), type.span);
    if (tree.globals.empty() && (!tree.pous.empty() || !tree.types.empty())) return;
    const QString name = workspace_.fileName(file);
    Node node{opener({file, 0, 0}), {}, nodes_[parent].folder, [=, this](const QString& to) {
                  workspace_.moveFiles({{file, inFolder(to, name)}});
                  select(to, name);
              }};
    node.menu = [=, this](QMenu& menu) {
        offerMove(menu, node);
        menu.addAction(tr("Delete"), this,
                       [=, this] { remove({{{file, 0, std::uint32_t(sources_.files[file].text.size())}, ""}}); });
    };
    add(parent, Icon::Variables, name.toStdString(), node);
}

QTreeWidgetItem* ProjectTree::addUnit(QTreeWidgetItem* parent, Icon symbol, const ast::Name& name, Span whole) {
    Node node{opener(name.span), {}, nodes_[parent].folder};
    const bool isXml = hasExtension(sources_.files[whole.file].path, ".xml");
    // An action stays with its POU, and a type in XML with its file.
    if (symbol != Icon::Start && !(isXml && symbol == Icon::Type))
        node.moveTo = [this, &name, whole](const QString& to) { moveUnit(name, whole, to); };
    node.menu = [=, this, &name](QMenu& menu) {
        const auto renaming = [this, &name](const std::string& to) {
            workspace_.rename(name.span, to);
            return rewrite::Edits{};
        };
        offerChanges(menu, name, renaming, rewrite::removeUnit(sources_, whole));
        if (!node.moveTo) return;
        offerNaming(menu, tr("Duplicate"), name.text + "_copy", [=, this, span = name.span](const std::string& to) {
            const std::string text = rewrite::copyOfUnit(*workspace_.currentAnalysis(), whole, span, to);
            addUnitFile(tr("Duplicate"), node.folder.value(), to, text, isXml);
            select(node.folder.value(), to.c_str());
            if (const auto open = nodes_.value(currentItem()).open) open();
            return rewrite::Edits{};
        });
        offerMove(menu, node);
    };
    return add(parent, symbol, name.text, node);
}

void ProjectTree::offerMove(QMenu& menu, const Node& node) {
    menu.addAction(tr("Move to folder…"), this, [this, moveTo = node.moveTo] {
        QSet<QString> known;
        for (const Node& each : std::as_const(nodes_)) known << each.folder.value_or(QString());
        QStringList names = known.values();
        names.sort(Qt::CaseInsensitive);
        auto* folder = new QComboBox;
        folder->setEditable(true);
        folder->addItems(names);
        folder->lineEdit()->setPlaceholderText(tr("A new name, such as Pumps/Feed, or empty for the top"));
        openForm(this, tr("Move"), {{tr("Folder"), folder}},
                 [moveTo, folder] { moveTo(checkedFolder(folder->currentText())); });
    });
}

std::uint32_t ProjectTree::addUnitFile(const QString& title, const QString& folder, const std::string& name,
                                       const std::string& text, bool isXml, rewrite::Edits others) {
    const std::uint32_t file = others
                                   .emplace_back(workspace_.newFile(inFolder(folder, name.c_str()).toStdString(), text,
                                                                    isXml ? ".xml" : ".st"))
                                   .span.file;
    workspace_.apply(title, std::move(others));
    return file;
}

void ProjectTree::moveUnit(const ast::Name& name, Span whole, const QString& folder) {
    const std::string label = name.text;
    if (folder == folderOfPath(workspace_.relativePath(whole.file))) return;
    if (rewrite::isAloneInFile(sources_, whole)) {
        workspace_.moveFiles({{whole.file, inFolder(folder, workspace_.fileName(whole.file))}});
    } else {
        const bool isXml = hasExtension(sources_.files[whole.file].path, ".xml");
        workspace_.requireMovable(whole.file,
                                  inFolder(folder, QString::fromStdString(label + (isXml ? ".xml" : ".st"))));
        const rewrite::Edits removal = rewrite::removeUnit(sources_, whole);
        if (removal.empty()) throw std::runtime_error(tr("%1 cannot leave its file.").arg(label.c_str()).toStdString());
        addUnitFile(tr("move"), folder, label, rewrite::fileOfUnit(sources_, whole, label), isXml, removal);
    }
    select(folder, label.c_str());
}

void ProjectTree::moveFolder(const QString& from, const QString& to) {
    if (to.startsWith(from + "/")) throw std::runtime_error(tr("A folder cannot move into itself.").toStdString());
    std::map<std::uint32_t, QString> paths;
    for (std::uint32_t file = 0; file < sources_.files.size(); ++file) {
        const QString path = workspace_.relativePath(file);
        if (path.startsWith(from + "/") && !sources_.files[file].text.empty())
            paths[file] = inFolder(to, path.mid(from.size() + 1));
    }
    workspace_.moveFiles(paths);
    select(to, to.section('/', -1));
}

void ProjectTree::select(const QString& folder, const QString& name) {
    if (outdated_) rebuild();
    for (QTreeWidgetItem* item : findItems(name, Qt::MatchExactly | Qt::MatchRecursive)) {
        if (nodes_.value(item).folder != folder) continue;
        setCurrentItem(item);
        return scrollToItem(item);
    }
}

QStringList ProjectTree::mimeTypes() const { return {kTreeItemType}; }

QMimeData* ProjectTree::mimeData(const QList<QTreeWidgetItem*>& items) const {
    auto* dragged = new QMimeData;
    dragged->setData(kTreeItemType, QByteArray::number(quintptr(this)) + workspace_.path().toUtf8());
    // Which places a block in a diagram.
    if (const ast::Pou* pou = nodes_.value(items.value(0)).pou) dragged->setText(pou->name.text.c_str());
    return dragged;
}

std::function<void()> ProjectTree::dropAt(const QDropEvent& event) {
    // It may come from another window.
    if (event.mimeData()->data(kTreeItemType) != std::unique_ptr<QMimeData>(mimeData({}))->data(kTreeItemType))
        return {};
    if (outdated_) rebuild();
    const Node dragged = nodes_.value(currentItem()), target = nodes_.value(itemAt(event.position().toPoint()));
    if (target.run && dragged.pou && dragged.pou->kind == ast::PouKind::Program)
        return [=] { target.run(*dragged.pou); };
    if (!dragged.moveTo || !target.folder || target.folder == dragged.folder) return {};
    return [=] { dragged.moveTo(*target.folder); };
}

void ProjectTree::dragMoveEvent(QDragMoveEvent* event) {
    FilteredTree::dragMoveEvent(event);  // which scrolls, and opens folders
    event->setAccepted(bool(dropAt(*event)));
}

void ProjectTree::dropEvent(QDropEvent* event) {
    const std::function<void()> act = dropAt(*event);
    stopAutoScroll();
    setState(NoState);
    viewport()->update();
    event->setAccepted(bool(act));
    if (act) attempt(act);
}

QStringList ProjectTree::newUnitTitles() {
    return {tr("Add program"), tr("Add function block"), tr("Add function"), tr("Add structure"),
            tr("Add enumeration")};
}

void ProjectTree::askNewUnit(UnitKind kind) {
    const QString title = newUnitTitles().at(int(kind));
    auto* field = new QLineEdit;
    QList<FormRow> rows{{tr("Name"), field}};
    QComboBox* language = kind < UnitKind::Structure ? new QComboBox : nullptr;
    if (language) {
        language->addItems({tr("Structured Text"), tr("Function block diagram")});
        rows << FormRow{tr("Language"), language};
    }
    auto* folderEntry = new QLineEdit(nodes_.value(currentItem()).folder.value_or(QString()));
    folderEntry->setPlaceholderText(tr("A new name, such as Pumps/Feed, or empty for the top"));
    rows << FormRow{tr("Folder"), folderEntry};
    openForm(this, title, rows, [=, this] {
        const std::string name = field->text().trimmed().toStdString();
        rewrite::requireName(name);
        const QString folder = checkedFolder(folderEntry->text());
        const std::string text = rewrite::newUnit(kind, name);
        const bool drawn = language && language->currentIndex() == 1;
        const ast::File& tree =
            workspace_.tree(addUnitFile(title, folder, name, drawn ? plcopen::newDiagramFile(text) : text, drawn));
        const Span place = language ? tree.pous.back().name.span : tree.types.back().names.front().span;
        select(folder, name.c_str());
        Q_EMIT placeChosen(place);
    });
}

}  // namespace bumpless
