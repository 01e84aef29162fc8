#pragma once

#include <QByteArrayView>
#include <QString>
#include <string>

/// These throw std::runtime_error. A path may be a QString or a std::string.
namespace bumpless::test {

std::string contentOf(QAnyStringView path);

/// Also makes the folders that lead to the file. Returns its path.
QString writeFile(QAnyStringView path, QByteArrayView content);

}  // namespace bumpless::test
