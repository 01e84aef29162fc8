#pragma once

// Tables as spreadsheets save and copy them.

#include <QStringList>

#include "compiler/tooling/rewrite/records.h"

namespace bumpless::spreadsheet {

using Table = QList<QStringList>;

/// Throws std::runtime_error, naming the row, if a quote is never closed.
Table split(const QString& text, QChar separator);
/// Text that would be taken for a formula gets an apostrophe in front.
QString join(const Table& table, QChar separator);

/// What a heading means, in any letter case and spacing; nothing for a column of another tool.
std::optional<rewrite::Column> columnFor(const QString& heading);
/// A cell as ST has it: without that apostrophe, with a decimal point, and with TRUE for WAHR.
std::string valueOf(QString cell, rewrite::Field field);

/// From the rows below the first that has headings; nothing if none has.
std::optional<std::vector<rewrite::Record>> recordsOf(const Table& table);
/// From a file in any encoding, with any separator. Throws std::runtime_error.
std::vector<rewrite::Record> readFile(const std::string& path, const std::string& codePage);

}  // namespace bumpless::spreadsheet
