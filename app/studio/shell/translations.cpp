#include "app/studio/shell/translations.h"

#include <QCoreApplication>
#include <QLibraryInfo>
#include <QTranslator>

#include "app/studio/project/project_files.h"

namespace bumpless {

bool installTranslations(const QLocale& locale, QObject* owner) {
    auto* own = new QTranslator(owner);
    const auto isIn = [&](const QString& folder) { return own->load(locale, "bumpless", "_", folder); };
    if (!isIn(dataPath("translations")) &&
        !isIn(QCoreApplication::applicationDirPath() + "/../share/bumpless/translations"))
        return false;
    QCoreApplication::installTranslator(own);
    // Qt's buttons and file dialogs follow only now, so that a window never mixes two languages.
    auto* qts = new QTranslator(owner);
    if (qts->load(locale, "qtbase", "_", QLibraryInfo::path(QLibraryInfo::TranslationsPath)))
        QCoreApplication::installTranslator(qts);
    return true;
}

}  // namespace bumpless
