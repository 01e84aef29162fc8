#pragma once

#include <QStringList>

namespace bumpless::test {

struct Outcome {
    int status = -1;
    QString output, errors;
};

/// Runs `bumpless`, or another program, to its end.
Outcome runProgram(const QStringList& arguments, const QString& program = {});

/// What xmllint finds wrong with a PLCopen file. The schema is in the shared folder, which must be there.
QString schemaErrors(const QString& file);
bool hasSchema();

}  // namespace bumpless::test
