#include <algorithm>

#include "compiler/analysis/analyse.h"
#include "compiler/formats/plcopen/from_text.h"
#include "compiler/tooling/exchange/exchange.h"
#include "compiler/tooling/exchange/kept.h"
#include "runtime/core/message_error.h"

namespace bumpless::exchange {
namespace {

/// A body is exported as the text that it is, whatever is wrong in it.
bool isInBody(Span place, const ast::File& tree, std::string_view text) {
    return std::ranges::any_of(tree.pous, [&](const ast::Pou& pou) {
        const auto endsWith = [&](std::string_view word) {
            return pou.span.end > word.size() &&
                   equalsIgnoringCase(text.substr(pou.span.end - word.size(), word.size()), word);
        };
        return !pou.refused && !pou.blocks.empty() && pou.span.holds(place) &&
               place.begin > pou.blocks.back().span.end &&
               (endsWith("END_PROGRAM") || endsWith("END_FUNCTION") || endsWith("END_FUNCTION_BLOCK"));
    });
}

class Exporter {
public:
    explicit Exporter(const std::string& name) : document_(plcopen::newDocument(name)) {}

    void add(const SourceFile& file) {
        if (file.text.empty()) return;
        const auto tree = parseFile(file, 0);
        const bool isXml = hasExtension(file.path, ".xml");
        for (const Diagnostic& problem : tree->diagnostics)
            if (problem.severity == Severity::Error &&
                (isXml ? problem.code == Code::BadXml : !isInBody(problem.span, *tree, file.text)))
                throw MessageError(msg("nothing was exported, because of this:\n%1", render(problem, {file})));
        if (!isXml) return addText(file, *tree);
        // An import brings any tool's file into one form. Its POUs are then put back in their order.
        const std::size_t first = pous_.size();
        for (const SourceFile& part : importProject(file).files)
            hasExtension(part.path, ".xml") ? addXml(part) : add(part);
        std::stable_sort(pous_.begin() + std::ptrdiff_t(first), pous_.end(), [&](const Element& a, const Element& b) {
            const auto place = [&](const Element& pou) {
                return std::ranges::find(tree->pous, pou["name"], [](const ast::Pou& each) { return each.name.text; });
            };
            return place(a) < place(b);
        });
    }

    std::string finish() {
        document_.find("types")->find("pous")->children = std::move(pous_);
        if (configurations_.empty() && (!lists_.empty() || !settings_.children.empty()))
            configurations_.push_back({"configuration", {{"name", "Plant"}}});
        for (Element& list : lists_) configurations_.front().add(std::move(list));
        if (!settings_.children.empty()) configurations_.front().add(std::move(settings_));
        document_.find("instances")->find("configurations")->children = std::move(configurations_);
        std::move(kept_).restore(document_);
        return xml::writeDocument(document_);
    }

private:
    void addXml(const SourceFile& file) {
        const Element part = plcopen::readDocument(file.text);
        plcopen::adoptPrefixes(document_, part);
        kept_.gather(part);
        for (const Element* pou : plcopen::contentsOf(part).pous) pous_.push_back(*pou);
    }

    void addText(const SourceFile& file, const ast::File& tree) {
        for (const ast::Declaration& declaration : tree.types) {
            for (const ast::Name& name : declaration.names) {
                Element type = plcopen::typeElement(file.text, declaration, name);
                if (type.name == "union")
                    plcopen::attach(document_, plcopen::vendorData("union", std::move(type)));
                else
                    document_.find("types")->find("dataTypes")->add(std::move(type));
            }
        }
        for (const ast::Pou& pou : tree.pous) pous_.push_back(plcopen::pouElement(file.text, pou));
        for (const ast::VariableBlock& block : tree.globals)
            lists_.push_back(plcopen::listElement(file.text, block).set("name", tree.listNames.front()));
        for (const ast::Configuration& configuration : tree.configurations)
            configurations_.push_back(plcopen::configurationElement(file.text, configuration));
        for (const ast::Setting& setting : tree.settings) settings_.add(plcopen::settingElement(file.text, setting));
    }

    Element document_, settings_{"configVars"};
    std::vector<Element> pous_, lists_, configurations_;
    KeptData kept_;
};

}  // namespace

std::string exportProject(const std::string& name, const std::vector<SourceFile>& files) {
    Exporter exporter(name);
    for (const SourceFile& file : files) exporter.add(file);
    return exporter.finish();
}

}  // namespace bumpless::exchange
