#include "resources/translations/translated.h"

#include <QCoreApplication>

#include "resources/translations/phrasebook.h"

namespace bumpless {

QString translated(const std::string& message) {
    return QCoreApplication::translate(Phrasebook::kContext, message.c_str());
}

}  // namespace bumpless
