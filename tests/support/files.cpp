#include "tests/support/files.h"

#include <QDir>
#include <stdexcept>

namespace bumpless::test {
namespace {

std::runtime_error errorOf(const QFile& file) {
    return std::runtime_error((file.fileName() + ": " + file.errorString()).toStdString());
}

}  // namespace

std::string contentOf(QAnyStringView path) {
    QFile file(path.toString());
    if (!file.open(QIODevice::ReadOnly)) throw errorOf(file);
    return file.readAll().toStdString();
}

QString writeFile(QAnyStringView path, QByteArrayView content) {
    QFile file(path.toString());
    QDir().mkpath(QFileInfo(file).path());
    if (!file.open(QIODevice::WriteOnly) || file.write(content.data(), content.size()) != content.size() ||
        !file.flush()) {
        throw errorOf(file);
    }
    return file.fileName();
}

}  // namespace bumpless::test
