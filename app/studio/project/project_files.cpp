#include "app/studio/project/project_files.h"

#include <QCoreApplication>
#include <QCryptographicHash>
#include <QDir>
#include <QStandardPaths>

#include "compiler/project/project.h"
#include "compiler/tooling/rewrite/structure.h"
#include "resources/examples/examples.h"

namespace bumpless {

QString dataPath(const QString& name) {
    const QDir folder(QStandardPaths::writableLocation(QStandardPaths::AppDataLocation));
    folder.mkpath(".");
    return folder.filePath(name);
}

QString exampleFolder(const QString& example) {
    // Each edition of an example has its own copy, since the files of two would not compile together.
    QCryptographicHash edition(QCryptographicHash::Sha256);
    for (const auto& [path, text] : exampleFiles()) {
        if (path.starts_with(example.toStdString() + "/")) edition.addData(QByteArrayView(text));
    }
    const QString root = dataPath("examples/") + edition.result().toHex().left(8) + "/";
    QDir().mkpath(root + example);
    for (const auto& [path, text] : exampleFiles()) {
        const std::string copy = root.toStdString().append(path);
        if (path.starts_with(example.toStdString() + "/") && !QFile::exists(copy.c_str()))
            writeFileAtomically(copy, text);
    }
    return root + example;
}

void createProject(const QString& folder, int cores) {
    const QDir directory(folder);
    if (directory.exists() && !directory.isEmpty()) {
        throw std::runtime_error(
            QCoreApplication::translate("Project", "%1 is not empty. Choose another name.").arg(folder).toStdString());
    }
    QDir().mkpath(folder);
    const std::string base = folder.toStdString() + "/";
    std::vector<std::vector<std::string>> programs{{"Logic"}, {"Regulation"}};
    programs.resize(cores);
    for (const auto& core : programs)
        writeFileAtomically(base + core[0] + ".st", rewrite::newUnit(rewrite::UnitKind::Program, core[0]));
    writeFileAtomically(base + "configuration.st", rewrite::newConfiguration(programs));
    writeFileAtomically(base + "project.json", newSettings(directory.dirName().toStdString()));
}

}  // namespace bumpless
