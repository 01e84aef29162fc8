#include "tests/support/paths.h"

#include <QDir>

namespace bumpless::test {

QString sourcePath(const QString& relative) { return QDir::cleanPath(BUMPLESS_SOURCE_DIR "/" + relative); }

QString programPath(const QString& name) { return BUMPLESS_BIN_DIR "/" + name; }

QString sharedPath(const QString& relative) { return sourcePath("../shared/" + relative); }

}  // namespace bumpless::test
