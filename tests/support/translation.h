#pragma once

#include <QString>

namespace bumpless::test {

/// Makes a Linguist file as a translator does, and compiles it. In this pseudo-locale a string of tr() is the English
/// after a ¶, and a message's format has a ¶ for each letter. Throws if a tool fails or warns.
void writeMockTranslation(const QString& path);

}  // namespace bumpless::test
