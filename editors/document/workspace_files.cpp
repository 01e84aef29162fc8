// The workspace and the disk: saving, following other programs, and recovery.

#include <QDir>
#include <QScopeGuard>
#include <map>

#include "editors/document/responsive.h"
#include "editors/document/workspace.h"
#include "runtime/core/message_error.h"

namespace bumpless {

void Workspace::store(const SourceFile& file, Stored& stored) {
    const auto& [path, text] = file;
    // A file that is open on its own has no settings file.
    if (text == stored.text || path.empty() || stored.disputed) return;
    std::string bytes;
    try {
        bytes = encodeText(text, stored.encoding);
    } catch (const std::runtime_error& error) {
        throw MessageError(msg("%1: %2", path, messageOf(error)));
    }
    // Not every file system tells of changes, and the latest may not have been taken in yet.
    if (QFile::exists(path.c_str())) {
        Encoding found;
        std::string onDisk = decodeText(readFile(path), found,
                                        stored.encoding.charset.starts_with("UTF") ? "" : stored.encoding.charset);
        if (onDisk != stored.text) {
            const bool differs = onDisk != text;
            stored = {std::move(onDisk), found, differs, stored.text};
            return;
        }
    }
    // A file whose last POU was deleted goes with it.
    if (text.empty() && QFile::remove(path.c_str())) return stored.text.clear();
    QDir().mkpath(QFileInfo(path.c_str()).path());
    writeFileAtomically(path, bytes);
    stored.text = text;
    stored.encoding.irregular.clear();
}

void Workspace::save() {
    pause_.stop();
    const auto resume = qScopeGuard([this] {
        pause_.start(0);
        Q_EMIT saved();
        Q_EMIT conflictsChanged();
    });
    history_.resetClean();  // if only some files are written, no step leads to what is on the disk
    stayingResponsive([this] {
        for (std::size_t i = 0; i < files().size(); ++i) {
            if (!files()[i].text.empty()) store(files()[i], stored_[i]);
        }
        store(settings_, storedSettings_);
        // A file that has moved must be safe at its new place before it goes from the old one.
        for (std::size_t i = 0; i < files().size(); ++i) {
            if (stored_[i].conflictsWith(files()[i]) && !files()[i].text.empty()) return;
        }
        for (std::size_t i = 0; i < files().size(); ++i) {
            if (!files()[i].text.empty() || stored_[i].text.empty()) continue;
            store(files()[i], stored_[i]);
            // So do the folders that it leaves empty.
            QString folder = QFileInfo(relativePath(std::uint32_t(i))).path();
            while (folder != "." && QDir(path_).rmdir(folder)) folder = QFileInfo(folder).path();
        }
    });
    if (const std::vector<Conflict> left = conflicts(); !left.empty()) {
        throw MessageError(msg("%1 is not saved, because another program has changed it too; choose a version first",
                               left.front().own.path));
    }
    history_.setClean();
}

void Workspace::saveCopy(const QString& folder) const {
    if (!canBecomeProject(folder.toStdString()))
        throw std::runtime_error(tr("%1 is not empty. Choose another name.").arg(folder).toStdString());
    // The copy would count among this project's own sources.
    const QString own = QFileInfo(path_).canonicalFilePath() + "/";
    for (QString above = QDir::cleanPath(QFileInfo(folder).absoluteFilePath()); above != "/";
         above = QFileInfo(above).path()) {
        if (QFileInfo(above).canonicalFilePath() + "/" == own)
            throw std::runtime_error(tr("Choose a folder outside this project.").toStdString());
    }
    const QDir root(QFileInfo(path_).isFile() ? QFileInfo(path_).path() : path_);
    std::vector<SourceFile> copies;
    const auto add = [&](const SourceFile& file, const Stored& stored) {
        if (file.text.empty()) return;
        copies.push_back(
            {root.relativeFilePath(file.path.c_str()).toStdString(), encodeText(file.text, stored.encodingOf(file))});
    };
    for (std::size_t i = 0; i < files().size(); ++i) add(files()[i], stored_[i]);
    add(settings_, storedSettings_);
    stayingResponsive([&] { writeProject(folder.toStdString(), copies); });
}

/// Only what differs, so that carets and folds elsewhere stay.
rewrite::Edit Workspace::editTowards(std::uint32_t file, const std::string& text) const {
    const std::string& old = files()[file].text;
    const auto startsLine = [](const std::string& whole, std::size_t at) { return at == 0 || whole[at - 1] == '\n'; };
    auto head = std::size_t(std::ranges::mismatch(old, text).in1 - old.begin());
    while (!startsLine(old, head)) --head;
    std::size_t tail = 0;
    while (head + tail < std::min(old.size(), text.size()) && old.rbegin()[long(tail)] == text.rbegin()[long(tail)])
        ++tail;
    while (tail > 0 && !startsLine(old, old.size() - tail)) --tail;
    return {{file, std::uint32_t(head), std::uint32_t(old.size() - tail)},
            text.substr(head, text.size() - tail - head)};
}

void Workspace::takeIn(const Project& onDisk) {
    const auto followsDisk = [](const SourceFile& own, Stored& stored, Stored found) {
        if (found.text == stored.text) {
            if (!found.text.empty()) stored.encoding = found.encoding;
            return false;
        }
        const bool isEdited = own.text != stored.text;
        found.edited = stored.disputed ? stored.edited : stored.text;
        // The file may have come back to what it was, as after a look at another branch.
        found.disputed = isEdited && own.text != found.text && found.edited != found.text;
        stored = std::move(found);
        return !isEdited;
    };
    std::map<std::uint32_t, Stored> found;
    for (std::size_t i = 0; i < onDisk.files.size(); ++i)
        found[fileAt(onDisk.files[i].path)] = {onDisk.files[i].text, onDisk.encodings[i]};
    rewrite::Edits edits;
    std::vector<std::uint32_t> changed;
    for (std::uint32_t file = 0; file < files().size(); ++file) {
        if (!followsDisk(files()[file], stored_[file], std::move(found[file]))) continue;
        edits.push_back(editTowards(file, stored_[file].text));
        changed.push_back(file);
    }
    const bool settings = followsDisk(settings_, storedSettings_, {onDisk.settings.text, onDisk.settingsEncoding});
    if (settings || !changed.empty()) {
        const bool clean = history_.isClean();
        history_.beginMacro(tr("reload"));
        applyUnchecked({}, std::move(edits));
        if (settings) replaceSettings({}, storedSettings_.text);
        history_.endMacro();
        clean ? history_.setClean() : history_.resetClean();
        Q_EMIT reloaded(changed, settings);
    }
    if (!conflicts().empty()) history_.resetClean();
    Q_EMIT conflictsChanged();
}

std::vector<Workspace::Conflict> Workspace::conflicts() const {
    std::vector<Conflict> all;
    for (std::size_t i = 0; i < files().size(); ++i) {
        if (stored_[i].conflictsWith(files()[i])) all.push_back({files()[i], stored_[i].text});
    }
    if (storedSettings_.conflictsWith(settings_)) all.push_back({settings_, storedSettings_.text});
    return all;
}

void Workspace::resolve(const std::string& path, Version wanted) {
    const bool isSettings = path == settings_.path;
    const std::uint32_t file = isSettings ? 0 : fileAt(path);
    Stored& stored = isSettings ? storedSettings_ : stored_[file];
    stored.disputed = false;
    if (wanted == Version::OnDisk && isSettings) replaceSettings(tr("reload"), stored.text);
    if (wanted == Version::OnDisk && !isSettings) applyUnchecked(tr("reload"), {editTowards(file, stored.text)});
    if (settings_.text == storedSettings_.text &&
        std::ranges::equal(files(), stored_, {}, &SourceFile::text, &Stored::text))
        history_.setClean();
    pause_.start(0);
    Q_EMIT conflictsChanged();
}

void Workspace::keepRecoveryCopy() {
    std::vector<std::pair<SourceFile, Stored>> edited;
    const auto add = [&](const SourceFile& file, const Stored& stored) {
        if (file.text != stored.text && !file.path.empty()) edited.emplace_back(file, stored);
    };
    for (std::size_t i = 0; i < files().size(); ++i) add(files()[i], stored_[i]);
    add(settings_, storedSettings_);
    worker_.start([this, edited = std::move(edited)] {
        QJsonObject unsaved, digests;
        for (const auto& [file, stored] : edited) {
            unsaved[file.path.c_str()] = QString::fromStdString(file.text);
            // No file has an empty digest, so a conflict comes back as one.
            digests[file.path.c_str()] = stored.disputed ? QString("") : RecoveryCopy::digestOf(stored.text);
        }
        recovery_.keep(unsaved, digests);
    });
}

bool Workspace::recover() {
    const QJsonObject unsaved = recovery_.read();
    if (unsaved.isEmpty()) return false;
    const auto storedAt = [this](const QString& path) -> Stored& {
        return path.toStdString() == settings_.path ? storedSettings_ : stored_[fileAt(path.toStdString())];
    };
    QJsonObject digests;
    for (const QString& path : unsaved.keys()) digests[path] = RecoveryCopy::digestOf(storedAt(path).text);
    for (const QString& path : recovery_.outdated(digests)) storedAt(path).disputed = true;

    rewrite::Edits edits;
    history_.beginMacro(tr("recovery"));
    for (auto entry = unsaved.begin(); entry != unsaved.end(); ++entry) {
        const std::string path = entry.key().toStdString(), text = entry->toString().toStdString();
        path == settings_.path ? replaceSettings({}, text) : edits.push_back(editTowards(fileAt(path), text));
    }
    applyUnchecked({}, std::move(edits));
    history_.endMacro();
    return true;
}

}  // namespace bumpless
