#include "editors/document/recovery_copy.h"

#include <QCryptographicHash>
#include <QDir>
#include <QJsonDocument>
#include <QStandardPaths>

#include "compiler/project/project.h"

namespace bumpless {
namespace {

constexpr int kFormat = 1;

QJsonDocument load(const QString& path) {
    QFile file(path);
    return file.open(QIODevice::ReadOnly) ? QJsonDocument::fromJson(file.readAll()) : QJsonDocument();
}

}  // namespace

RecoveryCopy::RecoveryCopy(const QString& project) {
    const QString stem = QStandardPaths::writableLocation(QStandardPaths::AppDataLocation) + "/recovery/" +
                         QCryptographicHash::hash(project.toUtf8(), QCryptographicHash::Sha256).toHex();
    // A later version's copy waits for that version, and this one's goes beside it.
    const QString beside = stem + QString(".%1.json").arg(kFormat);
    const bool taken = load(stem + ".json")["format"].toInt() > kFormat;
    path_ = taken || QFile::exists(beside) ? beside : stem + ".json";
}

QJsonObject RecoveryCopy::read() const { return load(path_)["files"].toObject(); }

void RecoveryCopy::keep(const QJsonObject& unsaved) const try {
    if (unsaved.isEmpty()) return void(QFile::remove(path_));
    QDir().mkpath(QFileInfo(path_).path());
    writeFileAtomically(path_.toStdString(),
                        QJsonDocument({{"format", kFormat}, {"files", unsaved}}).toJson().toStdString());
} catch (const std::runtime_error& error) {
    qWarning("No recovery copy: %s", error.what());
}

}  // namespace bumpless
