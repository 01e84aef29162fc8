#include "tests/support/command_line.h"

#include <QFile>
#include <QProcess>

#include "tests/support/paths.h"

namespace bumpless::test {
namespace {

QString schema() { return sharedPath("plcopen/tc6_xml_v201.xsd"); }

}  // namespace

Outcome runProgram(const QStringList& arguments, const QString& program) {
    QProcess process;
    process.start(program.isEmpty() ? programPath("bumpless") : program, arguments);
    const bool ended = process.waitForFinished(120'000) && process.exitStatus() == QProcess::NormalExit;
    return {ended ? process.exitCode() : -1, process.readAllStandardOutput(), process.readAllStandardError()};
}

QString schemaErrors(const QString& file) {
    const Outcome outcome = runProgram({"--noout", "--nonet", "--schema", schema(), file}, "xmllint");
    return outcome.status == 0 ? QString() : "xmllint: " + outcome.errors;
}

bool hasSchema() { return QFile::exists(schema()); }

}  // namespace bumpless::test
