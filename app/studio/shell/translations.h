#pragma once

#include <QLocale>

class QObject;

namespace bumpless {

/// Speaks the locale's language for as long as `owner` lives, if there is a bumpless_LANGUAGE.qm for it in the user's
/// data folder or the installation's. It must come before the window is made.
bool installTranslations(const QLocale& locale, QObject* owner);

}  // namespace bumpless
