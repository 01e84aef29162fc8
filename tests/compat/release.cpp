#include "tests/compat/release.h"

#include <QDir>
#include <QRegularExpression>
#include <QTemporaryDir>

#include "compiler/backend/symbols/values.h"
#include "tests/support/files.h"
#include "tests/support/paths.h"

namespace bumpless::test {
namespace {

QString releasedPath(const QString& relative) {
    const QString folder = qEnvironmentVariable("BUMPLESS_RELEASED");
    if (folder.isEmpty()) qFatal("This test needs the released programs. Run it with ./dev compat.");
    return folder + "/" + relative;
}

bool isPlain(const symbols::Core& core, const symbols::Type& type) {
    if (type.kind == symbols::Kind::Array) return isPlain(core, core.types.at(type.element));
    return type.kind != symbols::Kind::Structure && !type.pointeeSize;
}

}  // namespace

Version released() { return {releasedPath("bin")}; }

Version current() { return {programPath("")}; }

bytecode::Image ReleasedProject::image() const {
    const QTemporaryDir folder;
    released().output({"build", path, "-o", folder.filePath("image")});
    const std::string file = contentOf(folder.filePath("image"));
    Message error;
    auto loaded = bytecode::loadImage(std::vector<std::uint8_t>(file.begin(), file.end()), error);
    if (!loaded)
        throw std::runtime_error("the released image of " + name.toStdString() + " is refused: " + error.english());
    return std::move(*loaded);
}

QStringList ReleasedProject::variables() const {
    QStringList names;
    if (QFileInfo(path).isFile()) {
        const QString source = QString::fromStdString(contentOf(path));
        for (const auto& match : QRegularExpression(R"(\(\* expect: (\S+) =)").globalMatch(source))
            names << match.captured(1);
    }
    for (const symbols::Core& core : symbols::decode(image().symbols).cores) {
        for (const symbols::Variable& outer : core.variables) {
            const std::string prefix = core.name + "." + outer.name;
            const symbols::Type& type = core.types.at(outer.type);
            if (isPlain(core, type)) names << prefix.c_str();
            for (const symbols::Variable& member : type.members) {
                if (!member.transient && isPlain(core, core.types.at(member.type)))
                    names << (prefix + "." + member.name).c_str();
            }
        }
    }
    return names;
}

QStringList ReleasedProject::runArguments(const QStringList& printed) const {
    QStringList arguments{"run", path, "--cycles", QString::number(cycles)};
    for (const QString& variable : printed) arguments << "--print" << variable;
    return arguments;
}

std::vector<ReleasedProject> releasedProjects() {
    constexpr int kExampleCycles = 20'000;
    std::vector<ReleasedProject> projects;
    for (const QFileInfo& file : QDir(releasedPath("cases")).entryInfoList({"*.st"})) {
        const QString source = QString::fromStdString(contentOf(file.filePath()));
        if (source.contains("(* error:")) continue;  // a later release may accept it
        const int cycles = QRegularExpression(R"(cycles: (\d+))").match(source).captured(1).toInt();
        projects.push_back({file.baseName(), file.filePath(), cycles});
    }
    for (const QFileInfo& folder : QDir(releasedPath("examples")).entryInfoList(QDir::Dirs | QDir::NoDotAndDotDot))
        projects.push_back({"example " + folder.fileName(), folder.filePath(), kExampleCycles});
    return projects;
}

}  // namespace bumpless::test
