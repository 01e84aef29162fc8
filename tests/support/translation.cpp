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
    runSilently(sourcePath("resources/translations/update_catalogue"), {path});
    QFile file(path);
    if (!file.open(QIODevice::ReadWrite)) throw std::runtime_error("cannot open " + path.toStdString());
    static const QRegularExpression kEntry(
        "<name>([^<]*)</name>|<source>([^<]*)</source>.*?<translation( type=\"unfinished\">)",
        QRegularExpression::DotMatchesEverythingOption);
    static const QRegularExpression kLetter("&\\w+;|(?<!%)[A-Za-z]");
    const QString english = file.readAll();
    QString pseudo, context;
    qsizetype copied = 0;
    for (const auto& found : kEntry.globalMatch(english)) {
        if (found.hasCaptured(1)) {
            context = found.captured(1);
            continue;
        }
        pseudo += english.mid(copied, found.capturedStart(3) - copied) + ">" +
                  (context == "Messages" ? found.captured(2).replace(kLetter, "¶") : "¶" + found.captured(2));
        copied = found.capturedEnd();
    }
    file.resize(0);
    file.write((pseudo + english.mid(copied)).toUtf8());
    file.close();
    runSilently(QLibraryInfo::path(QLibraryInfo::BinariesPath) + "/lrelease", {"-silent", path});
}

}  // namespace bumpless::test
