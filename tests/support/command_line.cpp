#include "tests/support/command_line.h"

#include <QProcess>
#include <stdexcept>

#include "tests/support/paths.h"

namespace bumpless::test {

CommandResult runProgram(const QString& program, const QStringList& arguments) {
    constexpr int kTimeoutMs = 120'000;
    QProcess process;
    process.start(program, arguments);
    process.closeWriteChannel();
    const bool ended = process.waitForFinished(kTimeoutMs) && process.exitStatus() == QProcess::NormalExit;
    CommandResult result{ended ? process.exitCode() : -1, process.readAllStandardOutput(),
                         process.readAllStandardError()};
    if (!ended) result.err += program + ": " + process.errorString();
    return result;
}

CommandResult runBumpless(const QStringList& arguments) { return runProgram(programPath("bumpless"), arguments); }

QString outputOf(const CommandResult& result) {
    if (result.exitCode == 0) return result.out;
    throw std::runtime_error("exit status " + std::to_string(result.exitCode) + ": " +
                             (result.out + result.err).toStdString());
}

QString schemaErrors(const QStringList& files) {
    const CommandResult result =
        runProgram("xmllint", QStringList{"--noout", "--nonet", "--schema", sharedPath(kPlcopenSchema)} + files);
    return result.exitCode == 0 ? QString() : "xmllint: " + result.err;
}

}  // namespace bumpless::test
