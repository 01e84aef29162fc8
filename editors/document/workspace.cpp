#include "editors/document/workspace.h"

#include <QDir>

#include "compiler/project/settings/document.h"
#include "compiler/tooling/assist/navigation.h"
#include "compiler/tooling/rewrite/rename.h"
#include "editors/document/responsive.h"

namespace bumpless {

using rewrite::Edit;
using rewrite::Edits;

namespace {

constexpr int kTypingPauseMs = 200;

void replace(std::string& text, const Edit& edit) {
    text.replace(edit.span.begin, edit.span.end - edit.span.begin, edit.text);
}

/// So that a controller's values can follow it.
void noteRename(settings::Document& document, const std::string& scope, const std::string& from,
                const std::string& to) {
    if (equalsIgnoringCase(from, to)) return;
    const auto count = [&] {
        const settings::Value* list = document.find({"renamed"});
        return list ? int(list->items().size()) : 0;
    };
    while (count() >= settings::ruleAt({"renamed"}).most) document.remove({"renamed", 0});
    document.set({"renamed", count()}, settings::Object{{"from", scope + from}, {"to", scope + to}});
}

}  // namespace

/// Holds the edits that lead to the other state, whichever that is.
class Workspace::Change final : public QUndoCommand {
public:
    Change(Workspace& workspace, const QString& title, Edits edits, bool typed)
        : QUndoCommand(title), workspace_(workspace), edits_(std::move(edits)), typed_(typed) {}

    void redo() override {
        for (Edit& edit : edits_) edit = workspace_.change(edit);
        std::ranges::reverse(edits_);
    }
    void undo() override { redo(); }
    int id() const override { return typed_ ? 1 : -1; }

    bool mergeWith(const QUndoCommand* other) override {
        const Edit& next = static_cast<const Change*>(other)->edits_.front();
        const Span last = edits_.front().span;
        const bool followsOn = next.span.begin == last.end || next.span.begin + next.text.size() == last.end;
        const bool newLine =
            next.span.end > next.span.begin && workspace_.files()[next.span.file].text[next.span.begin] == '\n';
        if (next.span.file != last.file || !followsOn || newLine) return false;
        edits_.insert(edits_.begin(), next);
        return true;
    }

private:
    Workspace& workspace_;
    Edits edits_;
    bool typed_;
};

class Workspace::SettingsChange final : public QUndoCommand {
public:
    SettingsChange(Workspace& workspace, const QString& title, std::string text)
        : QUndoCommand(title), workspace_(workspace), other_(std::move(text)) {}

    void redo() override {
        other_.swap(workspace_.settings_.text);
        workspace_.outdate(0);
        Q_EMIT workspace_.settingsChanged();
    }
    void undo() override { redo(); }

private:
    Workspace& workspace_;
    std::string other_;
};

Workspace::Workspace(const QString& path)
    : path_(QDir::cleanPath(QFileInfo(path).absoluteFilePath())), recovery_(RecoveryCopy::claim(path_)) {
    stayingResponsive([this] {
        Project project = loadProject({path_.toStdString()});
        name_ = project.name;
        settings_ = project.settings;
        storedSettings_ = {settings_.text, project.settingsEncoding};
        for (std::uint32_t i = 0; i < project.files.size(); ++i) {
            stored_.push_back({project.files[i].text, project.encodings[i]});
            sources_.trees.push_back(parseFile(project.files[i], i));
        }
        sources_.files = std::move(project.files);
    });
    if (settings_.path.empty() && QFileInfo(path_).isDir()) settings_.path = path_.toStdString() + "/project.json";
    worker_.setMaxThreadCount(1);
    checkWorker_.setMaxThreadCount(1);
    pause_.setSingleShot(true);
    editsDone_.setSingleShot(true);
    connect(&editsDone_, &QTimer::timeout, this, &Workspace::checkInBackground);
    connect(&pause_, &QTimer::timeout, this, [this] {
        keepRecoveryCopy();
        if (!analysis_ && std::exchange(requested_, revision_.load()) != revision_) analyseInBackground();
    });
    analyseInBackground();
}

Workspace::~Workspace() {
    checkWorker_.clear();
    checkWorker_.waitForDone();
    worker_.waitForDone();
    // Whoever closes a project has saved it or chosen not to.
    if (revision_ > 0) recovery_.keep({});
    analysis_.reset();
    releaseInBackground(std::make_shared<rewrite::Sources>(std::move(sources_)));
    releaseInBackground(std::move(lastAnalysis_));
    releaseInBackground(std::move(checker_));
}

QString Workspace::fileName(std::uint32_t file) const {
    return QFileInfo(QString::fromStdString(files()[file].path)).fileName();
}

std::vector<Encoding> Workspace::encodings() const {
    std::vector<Encoding> all;
    for (std::size_t i = 0; i < stored_.size(); ++i) all.push_back(stored_[i].encodingOf(files()[i]));
    return all;
}

const rewrite::Sources& Workspace::sources() {
    for (std::uint32_t i = 0; i < files().size(); ++i) tree(i);
    return sources_;
}

const ast::File& Workspace::tree(std::uint32_t file) {
    if (!sources_.trees[file]) sources_.trees[file] = parseFile(files()[file], file);
    return *sources_.trees[file];
}

void Workspace::outdate(int pauseMs) {
    analysis_.reset();
    problems_.reset();
    ++revision_;
    editsDone_.start(0);
    pause_.start(pauseMs);
}

Edit Workspace::change(const Edit& edit) {
    Edit inverse{{edit.span.file, edit.span.begin, edit.span.begin + std::uint32_t(edit.text.size())},
                 sources_.text(edit.span)};
    replace(sources_.files[edit.span.file].text, edit);
    sources_.trees[edit.span.file].reset();
    outdate(kTypingPauseMs);
    Q_EMIT edited(edit);
    return inverse;
}

void Workspace::apply(const QString& title, Edits edits) {
    if (edits.empty()) return;
    ast::Trees parsed = rewrite::edited(sources(), edits).trees;
    applyUnchecked(title, std::move(edits));
    sources_.trees = std::move(parsed);
}

void Workspace::applyUnchecked(const QString& title, Edits edits) {
    if (edits.empty()) return;
    sortFromTheBack(edits);
    history_.push(new Change(*this, title, std::move(edits), false));
    pause_.start(0);
}

void Workspace::type(Edit edit) {
    // This edit is one of the version on the disk, and ends the steps that could be redone.
    if (files()[edit.span.file].text == stored_[edit.span.file].text) stored_[edit.span.file].disputed = false;
    history_.push(new Change(*this, tr("typing"), {std::move(edit)}, true));
}

std::uint32_t Workspace::fileAt(const std::string& path) {
    const auto index = std::uint32_t(std::ranges::find(files(), path, &SourceFile::path) - files().begin());
    if (index == files().size()) {
        sources_.files.push_back({path, ""});
        sources_.trees.emplace_back();
        stored_.emplace_back();
    }
    return index;
}

Edit Workspace::newFile(const std::string& stem, std::string text, const std::string& extension) {
    // A file opened on its own has no folder to grow in, and a name that is taken keeps its content.
    const std::uint32_t file = QFileInfo(path_).isDir() ? fileAt(path_.toStdString() + "/" + stem + extension) : 0;
    const auto end = std::uint32_t(files()[file].text.size());
    if (end > 0 && (extension == ".xml" || hasExtension(files()[file].path, ".xml")))
        throw std::runtime_error(
            tr("This needs a new file, in a project folder; %1 cannot hold it.").arg(fileName(file)).toStdString());
    return {{file, end, end}, end == 0 ? std::move(text) : "\n" + text};
}

std::shared_ptr<const Analysis> Workspace::currentAnalysis() {
    std::shared_ptr<const Analysis> current = analysis_;
    if (!current) stayingResponsive([&current, known = sources_] { current = analyse(known.files, known.trees); });
    return current;
}

void Workspace::rename(Span place, const std::string& name) {
    Edits edits;
    const auto current = currentAnalysis();
    stayingResponsive([&] { edits = rewrite::rename(*current, place, name); });
    settings::Document document(settings_);
    const auto follow = [&](const std::string& path) { return rewrite::renameWithin(*current, place, name, path); };
    document.renameVariables(follow);
    noteRename(document, rewrite::scopeOf(*current, place), sources_.text(edits.front().span), name);
    const Span declared = assist::symbolAt(*current, place.file, place.begin).value().declarations.front();
    // The first edit says which file moves.
    std::ranges::stable_partition(edits, [&](const Edit& edit) { return edit.span.file == declared.file; });
    applyRename(std::move(edits), document, pathAfterRename(declared, name));
    Q_EMIT renamed(follow);
}

void Workspace::renameInstance(Span declared, const std::string& name) {
    const std::string before(sources_.text(declared));
    settings::Document document(settings_);
    const auto follow = [&](const std::string& path) {
        const std::size_t dot = std::min(path.find('.'), path.size());
        return equalsIgnoringCase(path.substr(0, dot), before) ? name + path.substr(dot) : path;
    };
    document.renameVariables(follow);
    noteRename(document, {}, before, name);
    applyRename({{declared, name}}, document);
    Q_EMIT renamed(follow);
}

void Workspace::applyRename(Edits edits, const settings::Document& document, const QString& newPath) {
    history_.beginMacro(tr("rename"));
    if (!newPath.isEmpty()) moveFiles({{edits.front().span.file, newPath}});
    applyUnchecked({}, std::move(edits));
    replaceSettings({}, document.text());
    history_.endMacro();
}

void Workspace::editSettings(const QString& title, const std::function<void(settings::Document&)>& edit) {
    if (settings_.path.empty())
        throw std::runtime_error(tr("This setting needs a project folder, but a single file is open.").toStdString());
    settings::Document document(settings_);
    edit(document);
    replaceSettings(title, document.text());
}

void Workspace::setProblems(const std::vector<Diagnostic>& problems) {
    if (problems_ == problems) return;
    problems_ = problems;
    Q_EMIT problemsFound();
}

void Workspace::checkInBackground() {
    checkWorker_.clear();
    checkWorker_.start([this, known = sources_, revision = revision_.load()]() mutable {
        QMetaObject::invokeMethod(this,
                                  [this, revision, result = checker_->check(std::move(known.files), known.trees)] {
                                      if (revision != revision_ || analysis_) return;
                                      for (std::size_t i = 0; i < result.trees.size(); ++i)
                                          if (!sources_.trees[i]) sources_.trees[i] = result.trees[i];
                                      setProblems(result.diagnostics);
                                  });
    });
}

void Workspace::analyseInBackground() {
    worker_.start([this, known = sources_, revision = revision_.load()]() mutable {
        if (revision > 0 && revision != revision_) return;
        giveWayToWindows();
        QMetaObject::invokeMethod(this, [this, revision, result = analyse(std::move(known.files), known.trees)] {
            releaseInBackground(std::exchange(lastAnalysis_, result));
            if (revision != revision_) return;
            analysis_ = result;
            std::copy_n(result->trees.begin(), result->projectFileCount, sources_.trees.begin());
            setProblems(result->diagnostics);
            Q_EMIT analysed();
            // So that the first keystroke is as quick as the rest.
            if (revision == 0) checkInBackground();
        });
    });
}

void Workspace::replaceSettings(const QString& title, const std::string& text) {
    if (text != settings_.text) history_.push(new SettingsChange(*this, title, text));
}

}  // namespace bumpless
