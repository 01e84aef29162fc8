#include "compiler/tooling/rewrite/declarations.h"

#include <algorithm>

#include "compiler/analysis/analyse.h"
#include "compiler/formats/plcopen/edit.h"

namespace bumpless::rewrite {

Declarations::Declarations(Sources project, const std::string& pou)
    : original_(std::move(project.files)), draft_{{}, std::move(project.trees)}, pou_(pou) {
    for (std::uint32_t file = 0; file < original_.size(); ++file) {
        const bool isXml = hasExtension(original_[file].path, ".xml");
        draft_.files.push_back(isXml ? SourceFile() : original_[file]);
        if (!isXml) continue;
        const auto isScope = [&](const ast::Pou& each) { return each.name.text == pou && !each.refused; };
        if (!translated_ && std::ranges::any_of(draft_.trees[file]->pous, isScope)) {
            translated_ = file;
            translation_ = plcopen::declarationsOf(original_[file].text, pou);
        }
        draft_.files[file] = {"", translated_ == file ? translation_.text : ""};
        draft_.trees[file] = parseFile(draft_.files[file], file);
    }
}

const ast::Pou* Declarations::pou() const {
    for (const ast::Pou* candidate : draft_.pous())
        if (candidate->name.text == pou_) return candidate;
    return nullptr;
}

Span Declarations::inProject(Span span) const { return translated_ == span.file ? translation_.inFile(span) : span; }

std::string Declarations::textOf(std::uint32_t file) const {
    const auto& [path, text] = draft_.files[file];
    if (!path.empty()) return text;
    const bool changed = translated_ == file && text != translation_.text;
    return changed ? plcopen::withDeclarations(original_[file].text, text) : original_[file].text;
}

Edits Declarations::changes() const {
    Edits edits;
    for (std::uint32_t file = 0; file < original_.size(); ++file)
        if (const std::string text = textOf(file); text != original_[file].text)
            edits.push_back(difference(file, original_[file].text, text));
    return edits;
}

}  // namespace bumpless::rewrite
