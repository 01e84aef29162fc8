#include <algorithm>
#include <filesystem>
#include <set>

#include "compiler/analysis/analyse.h"
#include "compiler/formats/plcopen/diagram_xml.h"
#include "compiler/formats/plcopen/to_text.h"
#include "compiler/graphical/fbd/arrange.h"
#include "compiler/project/project.h"
#include "compiler/syntax/literal.h"
#include "compiler/tooling/exchange/exchange.h"
#include "compiler/tooling/exchange/kept.h"
#include "runtime/core/message_error.h"

namespace bumpless::exchange {
namespace {

namespace fs = std::filesystem;

std::string plainText(const Element& owner) {
    std::string text;
    for (const Element* body : plcopen::bodiesOf(owner)) text += body->content().text;
    return text.empty() || text.ends_with('\n') ? text : text + "\n";
}

/// Returns whether there was any.
bool arrangeDiagrams(Element& element) {
    bool any = false;
    if (element.name == "FBD") {
        fbd::Diagram diagram = plcopen::readDiagram(element);
        if (!fbd::lacksPositions(diagram)) return false;
        fbd::arrange(diagram);
        element = plcopen::writeDiagram(diagram, element);
        return true;
    }
    for (Element& child : element.children)
        if (child.name != "SFC" && child.name != "addData") any = arrangeDiagrams(child) || any;
    return any;
}

void countForeign(const Element& element, std::map<std::string, int>& counts) {
    const std::string_view kind = element.name == "data" ? plcopen::kindOf(element) : "";
    if (element.name == "vendorElement" || element.name == "transitions")
        ++counts[element.name];
    else if (!kind.empty() && kind != "stcode" && kind != "fbdcalltype" && kind != "attributes")
        ++counts[std::string(kind)];
    else
        for (const Element& child : element.children) countForeign(child, counts);
}

std::string listOf(const std::map<std::string, int>& counts) {
    std::string list;
    for (const auto& [kind, count] : counts)
        list += (list.empty() ? "" : ", ") + kind + " (" + std::to_string(count) + ")";
    return list;
}

class Importer {
public:
    explicit Importer(const SourceFile& xml)
        : source_(xml), document_(plcopen::readDocument(xml.text)), contents_(plcopen::contentsOf(document_)) {}

    Imported run() {
        result_.name = document_.child("contentHeader")["name"];
        if (result_.name.empty()) result_.name = fs::path(source_.path).stem();
        kept_.gather(document_);
        addLists();
        for (const Element* pou : contents_.pous) addPou(*pou);
        std::string types;
        for (const Element* type : contents_.types)
            types += (types.empty() ? "" : "\n") + plcopen::typeText(*type).text;
        if (!types.empty()) note(add("types", ".st", types), msg("data types"));
        addConfiguration();
        addKept();
        std::ranges::sort(result_.files, {}, &SourceFile::path);
        return std::move(result_);
    }

private:
    /// Returns the file's name, which differs from all others in more than letter case.
    std::string add(const std::string& wanted, const char* extension, std::string text) {
        std::string stem = wanted.substr(0, 100);
        std::ranges::replace_if(stem, [](char c) { return !std::isalnum(std::uint8_t(c)); }, '_');
        if (stem.empty()) stem = "_";
        while (!stems_.insert(upperCase(stem)).second) stem += '_';
        return result_.files.emplace_back(SourceFile{stem + extension, std::move(text)}).path;
    }

    void note(const std::string& file, const Message& what, bool isWarning = false) {
        result_.notes.push_back({file, what, isWarning});
    }

    void addLists() {
        std::map<std::string, std::string> texts;
        for (const Element* list : contents_.lists)
            if (plcopen::isFreeStanding(contents_, *list))
                texts[(*list)["name"].empty() ? "globals" : (*list)["name"]] +=
                    plcopen::commentText(*list) + plcopen::blockText(*list, "").text;
        for (auto& [name, text] : texts) note(add(name, ".st", std::move(text)), msg("global variables"));
    }

    void addPou(const Element& pou) {
        const std::string &kind = pou["pouType"], &name = pou["name"];
        const Message subject = kind == "functionBlock" ? msg("function block %1", name)
                                : kind == "function"    ? msg("function %1", name)
                                : kind == "program"     ? msg("program %1", name)
                                                        : Message::verbatim(kind + " " + name);
        const auto actions = pou.child("actions").all("action");
        std::set<std::string> languages;
        for (const Element* body : plcopen::bodiesOf(pou)) languages.insert(body->name);
        for (const Element* action : actions)
            for (const Element* body : plcopen::bodiesOf(*action)) languages.insert(body->name);
        const Message feature = plcopen::unsupportedFeatureOf(pou);
        if (feature.empty() && languages.size() == languages.count("ST")) {
            std::string text = plcopen::headText(pou).text + plainText(pou) + plcopen::endText(pou);
            for (const Element* action : actions)
                text += "\nACTION " + (*action)["name"] + ":\n" + plainText(*action) + "END_ACTION\n";
            kept_.gather(pou);
            return note(add(pou["name"], ".st", std::move(text)), msg("%1 in ST", subject));
        }
        Element document = plcopen::newDocument(pou["name"], document_);
        const bool arranged = arrangeDiagrams(document.find("types")->find("pous")->add(pou));
        Message listed;
        for (const std::string& language : languages)
            listed = listed.empty() ? Message::verbatim(language) : msg("%1 and %2", listed, language);
        std::vector<Message> what{listed.empty() ? subject : msg("%1 in %2", subject, listed)};
        if (arranged) what.push_back(msg("laid out automatically"));
        std::map<std::string, int> others;
        countForeign(pou, others);
        if (feature.empty() && !others.empty())
            what.push_back(msg("with data that is not understood: %1", listOf(others)));
        const bool hasOtherLanguage = languages.size() > languages.count("ST") + languages.count("FBD");
        if (!feature.empty())
            what.push_back(msg("kept as it is: %1 are not supported", feature));
        else if (hasOtherLanguage)
            what.push_back(msg("kept as it is: not supported, so an error only if a task needs it"));
        note(add(pou["name"], ".xml", xml::writeDocument(document)), joined(std::move(what), ", "),
             !feature.empty() || hasOtherLanguage);
    }

    bool hasPou(const std::string& name) const {
        return std::ranges::any_of(contents_.pous,
                                   [&](const Element* pou) { return equalsIgnoringCase((*pou)["name"], name); });
    }

    /// Programs that nothing schedules run in the order of their files, which need not be that of the document.
    std::string instancesInOrder() const {
        const auto analysis = analyse({source_});
        std::vector<std::string> names;
        for (const sem::Core& core : analysis->model.cores)
            for (const sem::Task& task : core.tasks)
                for (const sem::Instance& instance : task.instances) names.push_back(instance.name);
        std::string lines;
        for (const std::string& name : names) lines += "    PROGRAM " + name + " : " + name + ";\n";
        return std::ranges::is_sorted(names, {}, [](const std::string& name) { return name + "."; }) ? "" : lines;
    }

    void addConfiguration() {
        bool schedules = false;
        std::set<std::string> missing;
        const auto keeps = [&](const Element& instance) {
            const bool known = !plcopen::isCall(instance) || hasPou(instance["name"]);
            if (!known) missing.insert(instance["name"]);
            schedules = schedules || known;
            return known;
        };
        std::string text = plcopen::configurationText(contents_, keeps).text;
        if (!schedules) text = plcopen::configurationText(contents_, keeps, instancesInOrder()).text;
        if (!text.empty()) note(add("configuration", ".st", text), msg("cores, tasks and their global variables"));
        for (const std::string& name : missing)
            note({}, msg("a task calls %1, which is not in the file; that call is left out", name), true);
    }

    void addKept() {
        if (kept_.empty()) return;
        Element document = plcopen::newDocument(result_.name, document_);
        plcopen::attach(document, kept_.packed());
        note(add("other_tools", ".xml", xml::writeDocument(document)),
             msg("data that is not understood, kept for export: %1", listOf(kept_.kinds())));
    }

    const SourceFile& source_;
    Element document_;
    plcopen::Contents contents_;
    KeptData kept_;
    std::set<std::string> stems_;
    Imported result_;
};

}  // namespace

Imported importProject(const SourceFile& xml) {
    try {
        return Importer(xml).run();
    } catch (const xml::Malformed& error) {
        const Position at = positionOf(xml.text, error.span.begin);
        throw MessageError(msg("%1:%2:%3: %4", xml.path, at.line, at.column, messageOf(error)));
    }
}

Message Report::text() const {
    std::vector<Message> lines;
    for (const auto& [file, what, isWarning] : notes)
        lines.push_back(file.empty() ? msg("warning: %1\n", what) : msg("%1: %2\n", file, what));
    lines.push_back(errors.empty() ? msg("\nThe project compiles.\n")
                                   : msg("\nThe project does not compile yet:\n%1", joined(errors, "")));
    return joined(std::move(lines), "");
}

Report importInto(const std::string& xmlPath, const std::string& folder) {
    if (!hasExtension(xmlPath, ".xml") || fs::is_directory(xmlPath))
        throw MessageError(msg("%1: this is not an .xml file", xmlPath));
    Imported imported = importProject(loadProject({xmlPath}).files.at(0));
    if (!canBecomeProject(folder)) throw MessageError(msg("%1: an import needs a new or empty folder", folder));
    std::vector<SourceFile> all = imported.files;
    all.push_back({"project.json", newSettings(imported.name)});
    writeProject(folder, all);
    for (SourceFile& file : imported.files) file.path = fs::path(folder) / file.path;

    const auto analysis = analyse(imported.files);
    Report report{std::move(imported.notes), {}};
    for (const Diagnostic& problem : analysis->diagnostics)
        if (problem.severity == Severity::Error) report.errors.push_back(render(problem, analysis->files));
    return report;
}

}  // namespace bumpless::exchange
