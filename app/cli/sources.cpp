#include "app/cli/sources.h"

#include <iostream>
#include <nlohmann/json.hpp>

#include "compiler/build/start_up.h"
#include "compiler/io/bind.h"
#include "compiler/project/project.h"

namespace bumpless::cli {
namespace {

using Json = nlohmann::ordered_json;

constexpr const char* kPaths = "PATH";

Json placeOf(const Span& span, const Analysis& analysis) {
    const SourceFile& file = analysis.files[span.file];
    const Position begin = positionOf(file.text, span.begin), end = positionOf(file.text, span.end);
    return {{"file", file.path},
            {"line", begin.line},
            {"column", begin.column},
            {"end_line", end.line},
            {"end_column", end.column}};
}

void printAsJson(const Analysis& analysis) {
    Json list = Json::array();
    for (const Diagnostic& diagnostic : analysis.diagnostics) {
        Json& entry = list.emplace_back(placeOf(diagnostic.span, analysis));
        entry["severity"] = diagnostic.severity == Severity::Error ? "error" : "warning";
        entry["code"] = codeName(diagnostic.code);
        entry["message"] = diagnostic.message;
        if (!diagnostic.help.empty()) entry["help"] = diagnostic.help;
        if (diagnostic.related) {
            entry["related"] = placeOf(diagnostic.related->span, analysis);
            entry["related"]["message"] = diagnostic.related->label;
        }
    }
    std::cout << Json{{"diagnostics", list}}.dump(2, ' ', false, Json::error_handler_t::replace) << '\n';
}

void printAsText(const Analysis& analysis) {
    for (const Diagnostic& diagnostic : analysis.diagnostics) std::cerr << render(diagnostic, analysis.files);
}

}  // namespace

Parameter pathsParameter() { return {kPaths, "A project folder, or source files", Parameter::Kind::Many, true}; }

bool checkPaths(const Arguments& arguments, bool json) {
    const Project project = loadProject(arguments.values(kPaths));
    const auto analysis = analyse(project.files);
    json ? printAsJson(*analysis) : printAsText(*analysis);
    if (json && analysis->hasErrors()) std::cerr << "bumpless: the sources have errors\n";
    if (analysis->hasErrors()) return false;
    // These throw for a wrong setting.
    build::startUpOf(project.settings);
    if (!analysis->model.cores.empty()) io::compilePlan(project.settings, analysis->model);
    return true;
}

std::optional<build::Application> compilePaths(const Arguments& arguments, bool withListing) {
    const Project project = loadProject(arguments.values(kPaths));
    const auto analysis = analyse(project.files);
    printAsText(*analysis);
    if (analysis->hasErrors()) return std::nullopt;
    auto application = build::compile(*analysis, project.settings, withListing);
    auto& sources = application.image.sources;
    for (std::size_t i = 0; i < sources.size(); ++i) sources[i].path = analysis->files[i].path;
    return application;
}

}  // namespace bumpless::cli
