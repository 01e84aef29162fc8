#pragma once

// What each kind of station is and can do, in the user's words.

#include <QStringList>

#include "app/local_station/kind.h"

namespace bumpless {

QString titleOf(station::Kind kind);
QString summaryOf(station::Kind kind);

struct Ability {
    QString name;
    QList<station::Kind> kinds;  ///< those that have it
};
QList<Ability> abilities();

}  // namespace bumpless
