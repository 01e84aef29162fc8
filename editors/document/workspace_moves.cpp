// Files that change their name or their folder.

#include <QDir>

#include "compiler/tooling/rewrite/units.h"
#include "editors/document/workspace.h"

namespace bumpless {

/// The text keeps its index, so that open editors stay with it. It swaps paths with an empty file, and saving that
/// one removes the old file from the disk.
class Workspace::Move final : public QUndoCommand {
public:
    using Pairs = std::vector<std::pair<std::uint32_t, std::uint32_t>>;

    Move(Workspace& workspace, Pairs pairs)
        : QUndoCommand(Workspace::tr("move")), workspace_(workspace), pairs_(std::move(pairs)) {}

    void redo() override {
        rewrite::Sources& sources = workspace_.sources_;
        for (const auto& [file, empty] : pairs_) {
            Stored &own = workspace_.stored_[file], &other = workspace_.stored_[empty];
            if (other.text.empty())
                other.encoding = {own.encoding.charset, own.encoding.byteOrderMark, own.encoding.lineEnd};
            std::swap(own, other);
            std::swap(sources.files[file].path, sources.files[empty].path);
            for (const std::uint32_t each : {file, empty}) sources.trees[each].reset();
        }
        workspace_.outdate(0);
        Q_EMIT workspace_.fileMoved();
    }
    void undo() override { redo(); }

private:
    Workspace& workspace_;
    Pairs pairs_;
};

QString Workspace::relativePath(std::uint32_t file) const {
    const QString path = QString::fromStdString(files()[file].path);
    return path.startsWith(path_ + "/") ? path.mid(path_.size() + 1) : fileName(file);
}

QString Workspace::obstacleToMoving(std::uint32_t file, const QString& path) {
    if (!QFileInfo(path_).isDir()) return tr("Files can be moved only in a project folder, but a single file is open.");
    const std::string wanted = (path_ + "/" + path).toStdString();
    // Some file systems know no letter case.
    for (const SourceFile& other : files()) {
        if (!other.text.empty() && equalsIgnoringCase(other.path, wanted))
            return tr("There is already a file %1.").arg(path);
    }
    if (stored_[file].conflictsWith(files()[file]))
        return tr("%1 has changed on the disk too. Choose a version first.").arg(fileName(file));
    if (rewrite::pathSetsOrder(sources(), file))
        return tr("No task names a program, so they run in the order of their files, and moving %1 could change that. "
                  "Choose Add core first, which writes the order down.")
            .arg(fileName(file));
    return {};
}

void Workspace::requireMovable(std::uint32_t file, const QString& path) {
    if (const QString obstacle = obstacleToMoving(file, path); !obstacle.isEmpty())
        throw std::runtime_error(obstacle.toStdString());
}

void Workspace::moveFiles(const std::map<std::uint32_t, QString>& paths) {
    Move::Pairs pairs;
    for (const auto& [file, path] : paths) {
        if (path == relativePath(file)) continue;
        requireMovable(file, path);
        pairs.emplace_back(file, fileAt((path_ + "/" + path).toStdString()));
    }
    if (!pairs.empty()) history_.push(new Move(*this, std::move(pairs)));
}

QString Workspace::pathAfterRename(Span declared, const std::string& name) {
    const ast::File& own = tree(declared.file);
    const bool namesUnit =
        std::ranges::any_of(own.pous, [&](const ast::Pou& pou) { return pou.name.span == declared; }) ||
        std::ranges::any_of(own.types, [&](const ast::Declaration& type) { return type.names[0].span == declared; });
    const QFileInfo old(relativePath(declared.file));
    // The name of a file with globals may stand in front of them.
    if (!namesUnit || !own.globals.empty() ||
        !equalsIgnoringCase(old.completeBaseName().toStdString(), sources_.text(declared)))
        return {};
    const QString path = QDir::cleanPath(old.path() + "/" + name.c_str() + "." + old.suffix());
    return obstacleToMoving(declared.file, path).isEmpty() ? path : QString();
}

}  // namespace bumpless
