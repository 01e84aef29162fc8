#include <filesystem>
#include <iostream>

#include "app/cli/command.h"
#include "app/cli/sources.h"
#include "compiler/project/project.h"
#include "compiler/tooling/exchange/exchange.h"

namespace bumpless::cli {
namespace {

Exit importFile(const Arguments& arguments) {
    std::cout << exchange::importInto(arguments.value("FILE"), arguments.value("DIR")).text().english();
    return Exit::Done;
}

Exit exportFile(const Arguments& arguments) {
    const std::string output = arguments.value("-o,--output");
    const Project project = loadProject(arguments.values(pathsParameter().name));
    for (const SourceFile& source : project.files)
        if (std::error_code ignored; std::filesystem::equivalent(source.path, output, ignored))
            throw UsageError("-o: " + output + " is one of the sources");
    writeFileAtomically(output, exchange::exportProject(project.name, project.files));
    return Exit::Done;
}

}  // namespace

std::vector<Command> exchangeCommands() {
    constexpr auto kOne = Parameter::Kind::One;
    return {{"import",
             "Make a project folder of a PLCopen XML file, and report what became of each part",
             {{"FILE", "A PLCopen TC6 file", kOne, true}, {"DIR", "A new or empty folder", kOne, true}},
             importFile},
            {"export",
             "Write a project as one PLCopen XML file",
             {pathsParameter(), {"-o,--output", "The file to write", kOne, true, "FILE"}},
             exportFile}};
}

}  // namespace bumpless::cli
