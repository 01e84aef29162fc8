#include "compiler/formats/plcopen/edit.h"

#include <algorithm>

#include "compiler/formats/plcopen/diagram_xml.h"
#include "compiler/formats/plcopen/from_text.h"
#include "compiler/formats/plcopen/recent.h"
#include "compiler/formats/plcopen/to_text.h"
#include "compiler/syntax/parser.h"
#include "runtime/core/message_error.h"

namespace bumpless::plcopen {
namespace {

using Body = std::pair<Sheet, const Element*>;

std::vector<Body> diagramsIn(const Element& document) {
    std::vector<Body> found;
    for (const Element* pou : contentsOf(document).pous) {
        std::vector<const Element*> owners = pou->child("actions").all("action");
        owners.insert(owners.begin(), pou);
        for (const Element* owner : owners) {
            const auto bodies = bodiesOf(*owner);
            for (std::size_t i = 0; i < bodies.size(); ++i)
                if (bodies[i]->name == "FBD")
                    found.push_back({{(*pou)["name"], owner == pou ? "" : (*owner)["name"], sheetName(*owner, i),
                                      bodies[i]->span, owner->span},
                                     bodies[i]});
        }
    }
    return found;
}

Body diagramAt(const Element& document, std::size_t sheet) {
    const std::vector<Body> all = diagramsIn(document);
    if (sheet >= all.size()) throw MessageError(msg("the diagram is no longer in its file"));
    return all[sheet];
}

const Element& pouNamed(const Element& document, const std::string& name) {
    for (const Element* pou : contentsOf(document).pous)
        if ((*pou)["name"] == name) return *pou;
    throw MessageError(msg("%1 is no longer in its file", name));
}

/// For what a reader has found in a document that is ours to change.
Element& changeable(const Element& element) { return const_cast<Element&>(element); }

std::string finished(Element document) {
    document.attributes = newDocument("", document).attributes;
    return xml::writeDocument(document);
}

/// Other tools' data stays with the variable of the same name.
void keepForeignData(Element& interface, const Element& previous) {
    std::unordered_map<std::string, const Element*> before;
    for (const Element& list : previous.children)
        for (const Element* variable : list.all("variable")) before.emplace((*variable)["name"], variable);
    for (Element& list : interface.children)
        for (Element& variable : list.children)
            if (const auto old = before.find(variable["name"]); old != before.end())
                for (const Element* data : old->second->child("addData").all("data"))
                    if (kindOf(*data) != "attributes") attach(variable, *data);
    for (const char* name : {"accessVars", "addData", "documentation"})
        for (const Element* other : previous.all(name)) interface.add(*other);
}

}  // namespace

std::vector<Sheet> sheetsOf(std::string_view text, std::uint32_t file) {
    std::vector<Sheet> sheets;
    const auto document = recentDocument(text, file);
    for (Body& body : diagramsIn(*document)) sheets.push_back(std::move(body.first));
    return sheets;
}

fbd::Diagram loadDiagram(std::string_view text, std::uint32_t file, std::size_t sheet, Sheet* found) {
    const auto document = recentDocument(text, file);
    const Body body = diagramAt(*document, sheet);
    if (found) *found = body.first;
    return readDiagram(*body.second);
}

std::string withDiagram(std::string_view text, std::size_t sheet, const fbd::Diagram& diagram) {
    Element document = *recentDocument(text);
    Element& body = changeable(*diagramAt(document, sheet).second);
    body = writeDiagram(diagram, body);
    return finished(std::move(document));
}

Fragment declarationsOf(std::string_view text, const std::string& pou) {
    const auto document = recentDocument(text);
    const Element& element = pouNamed(*document, pou);
    Fragment result = headText(element);
    result.append(endText(element), element.tag);
    return result;
}

std::string withDeclarations(std::string_view text, const std::string& declarations) {
    const ast::File tree = parse(declarations, 0);
    Element document = *recentDocument(text);
    Element& pou = changeable(pouNamed(document, tree.pous.at(0).name.text));
    Element interface = interfaceElement(declarations, tree.pous[0]);
    keepForeignData(interface, pou.child("interface"));
    std::erase_if(pou.children, [](const Element& child) { return child.name == "interface"; });
    pou.children.insert(pou.children.begin(), std::move(interface));
    // CODESYS would prefer this to the interface, which has just changed.
    for (Element* owner : {&pou, &pou.children.front()})
        if (Element* extra = owner->find("addData"))
            std::erase_if(extra->children, [](const Element& data) { return kindOf(data) == "interfaceasplaintext"; });
    return finished(std::move(document));
}

std::string fileOfPou(std::string_view text, const std::string& pou) {
    const auto source = recentDocument(text);
    Element document = newDocument(pou, *source);
    document.find("types")->find("pous")->add(pouNamed(*source, pou));
    return xml::writeDocument(document);
}

std::string newDiagramFile(const std::string& declarations) {
    const ast::File tree = parse(declarations, 0);
    Element document = newDocument(tree.pous.at(0).name.text);
    document.find("types")->find("pous")->add(pouElement(declarations, tree.pous[0])).find("body")->children = {
        Element{"FBD"}};
    return xml::writeDocument(document);
}

}  // namespace bumpless::plcopen
