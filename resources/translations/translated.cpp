#include "resources/translations/translated.h"

#include <QCoreApplication>

namespace bumpless {

QString translated(const Message& message) {
    if (message.format().empty()) return QString::fromStdString(message.english());
    std::vector<std::string> values;
    for (const Message& argument : message.arguments()) values.push_back(translated(argument).toStdString());
    // Not QString::arg(), which numbers the placeholders anew when a translation leaves one out.
    const QString format = QCoreApplication::translate("Messages", message.format().c_str());
    return QString::fromStdString(filled(format.toStdString(), values));
}

}  // namespace bumpless
