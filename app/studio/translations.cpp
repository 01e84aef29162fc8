#include "app/studio/translations.h"

#include <QCoreApplication>
#include <QLibraryInfo>
#include <QTranslator>

#include "app/studio/project_files.h"

namespace bumpless {

bool installTranslations(const QLocale& locale, QObject* owner) {
    const auto install = [&](const QString& catalogue, const QString& folder) {
        auto* translator = new QTranslator(owner);
        return translator->load(locale, catalogue, "_", folder) && QCoreApplication::installTranslator(translator);
    };
    const bool found = install("bumpless", dataPath("translations")) ||
                       install("bumpless", QCoreApplication::applicationDirPath() + "/../share/bumpless/translations");
    // Qt's buttons and file dialogs follow only then, so that a window never mixes two languages.
    if (found) install("qtbase", QLibraryInfo::path(QLibraryInfo::TranslationsPath));
    return found;
}

}  // namespace bumpless
