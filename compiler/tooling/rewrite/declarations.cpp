#include "compiler/tooling/rewrite/declarations.h"

#include <algorithm>

#include "compiler/analysis/analyse.h"
#include "compiler/formats/plcopen/edit.h"

namespace bumpless::rewrite {

Declarations::Declarations(const Sources& project, const std::string& pou) : draft_{{}, project.trees}, pou_(pou) {
    for (std::uint32_t file = 0; file < project.files.size(); ++file) {
        const SourceFile& source = project.files[file];
        const bool isXml = hasExtension(source.path, ".xml");
        draft_.files.push_back(isXml ? SourceFile() : source);
        if (!isXml) continue;
        for (const ast::Pou& each : project.trees[file]->pous) {
            if (each.name.text != pou) continue;
            original_[file] = source.text;
            if (translated_ || each.refused) continue;
            translated_ = file;
            translation_ = plcopen::declarationsOf(source.text, pou);
            draft_.files[file].text = translation_.text;
        }
        draft_.trees[file] = parseFile(draft_.files[file], file);
    }
}

const ast::Pou* Declarations::pou() const {
    for (const ast::Pou* candidate : draft_.pous())
        if (candidate->name.text == pou_) return candidate;
    return nullptr;
}

Span Declarations::inProject(Span span) const { return translated_ == span.file ? translation_.inFile(span) : span; }

void Declarations::apply(Edits edits) {
    for (const Edit& edit : edits) original_.try_emplace(edit.span.file, draft_.files[edit.span.file].text);
    draft_ = edited(draft_, std::move(edits));
}

std::string Declarations::textOf(std::uint32_t file) const {
    const auto& [path, text] = draft_.files[file];
    if (!path.empty() || !original_.contains(file)) return text;
    const bool changed = translated_ == file && text != translation_.text;
    return changed ? plcopen::withDeclarations(original_.at(file), text) : original_.at(file);
}

Edits Declarations::changes() const {
    Edits edits;
    for (const auto& [file, before] : original_)
        if (const std::string text = textOf(file); text != before) edits.push_back(difference(file, before, text));
    return edits;
}

}  // namespace bumpless::rewrite
