#pragma once

#include <QThreadPool>
#include <QTimer>
#include <QUndoStack>
#include <atomic>
#include <functional>
#include <map>

#include "compiler/analysis/analyse.h"
#include "compiler/analysis/checker.h"
#include "compiler/project/project.h"
#include "compiler/tooling/rewrite/edits.h"
#include "editors/document/recovery_copy.h"

namespace bumpless {

namespace settings {
class Document;
}

/// An open project: its texts, their one undo history, and their analysis, which is kept up in the background.
class Workspace : public QObject {
    Q_OBJECT

public:
    /// Opens a project folder or one file. Throws std::runtime_error if it cannot.
    explicit Workspace(const QString& path);
    ~Workspace() override;

    const QString& path() const { return path_; }
    QString name() const { return QString::fromStdString(name_); }
    const std::vector<SourceFile>& files() const { return sources_.files; }
    /// How each is stored.
    std::vector<Encoding> encodings() const;
    Encoding settingsEncoding() const { return storedSettings_.encodingOf(settings_); }
    QString fileName(std::uint32_t file) const;
    /// With trees for the current texts. What they point at lasts until the next edit.
    const rewrite::Sources& sources();
    /// Likewise, of one file.
    const ast::File& tree(std::uint32_t file);
    QUndoStack& history() { return history_; }

    /// Makes the edits as one undo step, or throws std::runtime_error if they would add a syntax error.
    void apply(const QString& title, rewrite::Edits edits);
    void applyUnchecked(const QString& title, rewrite::Edits edits);
    /// An edit at the keyboard, which joins the undo step of the one before it where it follows on.
    void type(rewrite::Edit edit);
    /// The edit that adds a file with this text. The file reaches the disk when it is saved.
    rewrite::Edit newFile(const std::string& stem, std::string text, const std::string& extension = ".st");
    /// Below the project's folder, such as `pumps/Pump.st`.
    QString relativePath(std::uint32_t file) const;
    /// Gives files other such paths, as one undo step. Throws std::runtime_error, and moves none, if it cannot.
    void moveFiles(const std::map<std::uint32_t, QString>& paths);
    /// Throws std::runtime_error if the file, or a part of it, cannot move there.
    void requireMovable(std::uint32_t file, const QString& path);
    /// Gives what a variable, as it is watched, is called after a rename.
    using Renaming = std::function<std::string(const std::string&)>;
    /// Renames what is declared or used there, and a file that is named after it, as one undo step. Throws
    /// std::runtime_error if it cannot.
    void rename(Span place, const std::string& name);
    /// The same for the name of a program instance in the configuration.
    void renameInstance(Span declared, const std::string& name);

    /// project.json as it stands, saved or not. Its text is empty if there is none.
    const SourceFile& settings() const { return settings_; }
    /// As one undo step, if the text changes. Throws std::runtime_error if the project is a single file.
    void editSettings(const QString& title, const std::function<void(settings::Document&)>& edit);

    /// Nothing while they are out of date. They follow each keystroke, whereas the analysis waits for a pause.
    const std::optional<std::vector<Diagnostic>>& problems() const { return problems_; }

    /// Null while it is out of date.
    const std::shared_ptr<const Analysis>& analysis() const { return analysis_; }

    /// Starts on it without waiting for a pause in the typing.
    void hurry() { pause_.start(0); }
    /// Waits for it if need be.
    std::shared_ptr<const Analysis> currentAnalysis();
    /// The newest that there is, whose spans may be out of date. Null only until the first.
    const std::shared_ptr<const Analysis>& lastAnalysis() const { return lastAnalysis_; }

    /// Writes the changed files, except those in conflict. Throws std::runtime_error, and loses nothing, if any is
    /// left.
    void save();
    /// Writes the project as it stands into a new or empty folder. Throws std::runtime_error if it cannot.
    void saveCopy(const QString& folder) const;
    /// Takes in what other programs have done to the files, as one undo step. A file that is edited here too stays as
    /// it is, and is in conflict.
    void takeIn(const Project& onDisk);
    struct Conflict {
        SourceFile own;
        std::string onDisk;
    };
    std::vector<Conflict> conflicts() const;
    enum class Version : std::uint8_t { Own, OnDisk };
    /// Ends a conflict. Taking the version on disk is an undo step.
    void resolve(const std::string& path, Version wanted);
    /// Brings back what was unsaved when the workstation last died, as one undo step. Returns whether there was any.
    bool recover();

Q_SIGNALS:
    void edited(const rewrite::Edit& edit);
    void problemsFound();
    void analysed();
    void settingsChanged();
    void renamed(const Renaming& follow);
    /// A file has another path, and keeps its index.
    void fileMoved();
    void saved();
    /// By takeIn(). A file that has no text now was removed.
    void reloaded(const std::vector<std::uint32_t>& files, bool settings);
    void conflictsChanged();

private:
    class Change;
    class SettingsChange;
    class Move;
    struct Stored {
        std::string text;
        Encoding encoding;
        bool disputed = false;                   // it came while the file had unsaved edits
        std::optional<std::string> edited = {};  // what those were edits of, if that is known

        bool conflictsWith(const SourceFile& file) const { return disputed && file.text != text; }
        Encoding encodingOf(const SourceFile& file) const {
            return file.text == text ? encoding : Encoding{encoding.charset, encoding.byteOrderMark, encoding.lineEnd};
        }
    };

    /// Returns the edit that takes it back.
    rewrite::Edit change(const rewrite::Edit& edit);
    static void store(const SourceFile& file, Stored& stored);
    void replaceSettings(const QString& title, const std::string& text);
    rewrite::Edit editTowards(std::uint32_t file, const std::string& text) const;
    /// Why the file cannot have that path; empty if it can.
    QString obstacleToMoving(std::uint32_t file, const QString& path);
    /// The path that it should have once what is declared there has that name; empty if it keeps its own.
    QString pathAfterRename(Span declared, const std::string& name);
    void applyRename(rewrite::Edits edits, const settings::Document& document, const QString& newPath = {});
    void outdate(int pauseMs);
    void checkInBackground();
    void analyseInBackground();
    void setProblems(const std::vector<Diagnostic>& problems);
    void keepRecoveryCopy();
    std::uint32_t fileAt(const std::string& path);

    QString path_;
    RecoveryCopy recovery_;
    std::string name_;
    rewrite::Sources sources_;
    std::vector<Stored> stored_;
    SourceFile settings_;
    Stored storedSettings_;
    QUndoStack history_;
    std::shared_ptr<const Analysis> analysis_, lastAnalysis_;
    std::optional<std::vector<Diagnostic>> problems_;
    std::atomic<std::uint64_t> revision_ = 0;
    std::uint64_t requested_ = 0;  // the last revision whose analysis was started
    QTimer pause_, editsDone_;
    std::shared_ptr<Checker> checker_ = std::make_shared<Checker>();  // only for checkWorker_
    QThreadPool worker_, checkWorker_;
};

}  // namespace bumpless
