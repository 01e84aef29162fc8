#include "tests/support/translation.h"

#include <QFile>
#include <QLibraryInfo>
#include <QProcess>
#include <QRegularExpression>
#include <stdexcept>

#include "tests/support/paths.h"

namespace bumpless::test {
namespace {

void runSilently(const QString& tool, const QStringList& arguments) {
    QProcess process;
    process.start(tool, arguments);
    const bool done = process.waitForFinished(120'000) && process.exitCode() == 0;
    // lupdate warns of a string that it would file under another context than the program asks for.
    if (const QString warnings = process.readAllStandardError(); !done || !warnings.isEmpty())
        throw std::runtime_error((tool + " has failed: " + warnings).toStdString());
}

}  // namespace

void writeMockTranslation(const QString& path) {
    runSilently(sourcePath("resources/translations/update_catalogue.py"), {path});
    QFile file(path);
    if (!file.open(QIODevice::ReadWrite)) throw std::runtime_error("cannot open " + path.toStdString());
    QStringList contexts = QString(file.readAll()).split("<context>");
    const QRegularExpression entry(
        "<source>([^<]*)</source>(?:\\s*<extracomment>[^<]*</extracomment>)?\\s*"
        "<translation type=\"unfinished\">");
    const QRegularExpression letter("&\\w+;|(?<!%)[A-Za-z]");
    for (QString& context : contexts) {
        const bool hasMessages = context.contains("<name>Messages</name>");
        for (QRegularExpressionMatch found; (found = entry.match(context, found.capturedStart() + 1)).hasMatch();) {
            const QString source = found.captured(1);
            context.replace(found.capturedStart(), found.capturedLength(),
                            "<source>" + source + "</source><translation>" +
                                (hasMessages ? QString(source).replace(letter, "¶") : "¶" + source));
        }
    }
    file.resize(0);
    file.write(contexts.join("<context>").toUtf8());
    file.close();
    runSilently(QLibraryInfo::path(QLibraryInfo::BinariesPath) + "/lrelease", {"-silent", path});
}

}  // namespace bumpless::test
