#pragma once

#include <QString>

namespace bumpless::test {

/// A file or folder of the checkout, such as "docs/reference/language.md".
QString sourcePath(const QString& relative);

/// A built program, such as "bumpless".
QString programPath(const QString& name);

/// A third-party sample in the `shared` folder beside the checkout, which may be absent.
QString sharedPath(const QString& relative);

}  // namespace bumpless::test
