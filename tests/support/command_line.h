#pragma once

#include <QStringList>

namespace bumpless::test {

struct CommandResult {
    int exitCode = -1;  ///< -1 if it did not start, crashed or took over two minutes
    QString out, err;
};

/// Runs a program to its end, with nothing on its standard input.
CommandResult runProgram(const QString& program, const QStringList& arguments);

/// The same for the `bumpless` of this build.
CommandResult runBumpless(const QStringList& arguments);

/// Gives what a command has printed, or throws std::runtime_error with its errors if it has failed.
QString outputOf(const CommandResult& result);

/// PLCopen's schema, in the shared folder.
inline constexpr const char* kPlcopenSchema = "plcopen/tc6_xml_v201.xsd";

/// What xmllint finds wrong with a PLCopen file. The test must start with NEED_SHARED(kPlcopenSchema).
QString schemaErrors(const QStringList& files);

}  // namespace bumpless::test
