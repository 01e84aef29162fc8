#include "compiler/formats/plcopen/parse.h"

#include <set>

#include "compiler/formats/plcopen/diagram_xml.h"
#include "compiler/formats/plcopen/recent.h"
#include "compiler/formats/plcopen/to_text.h"
#include "compiler/graphical/fbd/lower.h"
#include "compiler/syntax/parser.h"
#include "runtime/core/message_error.h"

namespace bumpless::plcopen {
namespace {

/// Returns the language that cannot be compiled, if there is one.
Message addBodies(ast::Body& into, const Element& owner, ast::Pou& pou, std::vector<Diagnostic>& diagnostics) {
    const auto bodies = bodiesOf(owner);
    for (const Element* body : bodies)
        if (body->name != "ST" && body->name != "FBD") return Message::verbatim(body->name);
    for (std::size_t i = 0; i < bodies.size(); ++i) {
        const Element& body = *bodies[i];
        for (ast::Stmt& statement : body.name == "ST"
                                        ? parseStatements(body.content(), body.span.file, diagnostics)
                                        : fbd::lower(readDiagram(body), pou, sheetName(owner, i), diagnostics))
            into.push_back(std::move(statement));
    }
    return {};
}

void addRefused(ast::File& tree, const Element& element, Message feature) {
    ast::Pou& pou = tree.pous.emplace_back();
    pou.kind = element["pouType"] == "program" ? ast::PouKind::Program : ast::PouKind::FunctionBlock;
    pou.name = {element["name"], element.attribute("name") ? element.attribute("name")->span : element.tag};
    pou.span = {element.span.file, element.span.begin, element.span.begin};
    pou.refused = true;
    pou.foreign = std::move(feature);
}

void addPou(ast::File& tree, const Element& element) {
    if (Message feature = unsupportedFeatureOf(element); !feature.empty())
        return addRefused(tree, element, std::move(feature));
    Fragment head = headText(element);
    head.append(endText(element), element.tag);
    const std::size_t before = tree.pous.size();
    parseInto(tree, head, element.span.file);
    if (tree.pous.size() == before) return;
    ast::Pou& pou = tree.pous.back();
    pou.span = element.span;
    pou.foreign = addBodies(pou.body, element, pou, tree.diagnostics);
    for (const Element* each : element.child("actions").all("action")) {
        if (!each->attribute("name")) continue;
        ast::Action action{{(*each)["name"], each->attribute("name")->span}, {}, each->span};
        // The actions of a chart use its steps, so they cannot be checked without it.
        action.foreign = pou.foreign.empty() ? addBodies(action.body, *each, pou, tree.diagnostics) : pou.foreign;
        pou.actions.push_back(std::move(action));
    }
}

void addConfiguration(ast::File& tree, const Contents& contents, std::uint32_t file) {
    std::set<std::uint32_t> calls;
    parseInto(tree,
              configurationText(contents,
                                [&](const Element& instance) {
                                    if (isCall(instance)) calls.insert(instance.tag.begin);
                                    return true;
                                }),
              file);
    for (ast::Configuration& configuration : tree.configurations)
        for (ast::Resource& resource : configuration.resources)
            for (ast::Instance& instance : resource.instances) instance.optional = calls.contains(instance.span.begin);
}

}  // namespace

ast::File parse(std::string_view text, std::uint32_t file) {
    ast::File tree;
    // A file whose POU was deleted is empty until it is saved.
    if (text.empty()) return tree;
    try {
        const auto document = recentDocument(text, file);
        const Contents contents = contentsOf(*document);
        for (const Element* type : contents.types) parseInto(tree, typeText(*type), file);
        for (const Element* list : contents.lists) {
            tree.listNames.push_back((*list)["name"]);
            if (isFreeStanding(contents, *list)) parseInto(tree, blockText(*list, ""), file);
        }
        for (const Element* interface : contents.interfaces) addRefused(tree, *interface, msg("interfaces"));
        for (const Element* pou : contents.pous) addPou(tree, *pou);
        addConfiguration(tree, contents, file);
    } catch (const xml::Malformed& error) {
        tree = {};
        tree.diagnostics.push_back({Code::BadXml, Severity::Error, error.span, messageOf(error)});
    }
    return tree;
}

}  // namespace bumpless::plcopen
