#include "compiler/analysis/checker.h"

#include <algorithm>

#include "compiler/analysis/parted_file.h"
#include "compiler/analysis/tidy.h"
#include "compiler/library/library.h"
#include "compiler/semantics/check.h"

namespace bumpless {
namespace {

// The ranges of Span::file. Below the first, it is a file's own index.
constexpr std::uint32_t kFirstPart = 1U << 24, kFirstLibraryFile = 1U << 31;

/// Turns spans in parts into spans in files.
class Places {
public:
    explicit Places(const std::vector<PartedFile>& files) {
        for (std::uint32_t index = 0; index < files.size(); ++index)
            for (const PartedFile::Part& part : files[index].parts())
                if (part.number != index) starts_[part.number] = {index, part.begin};
    }

    void adjust(Span& span) const {
        if (span.file < kFirstPart) return;
        const Span start = starts_.at(span.file);
        span = {start.file, start.begin + span.begin, start.begin + span.end};
    }

    void adjust(std::vector<Diagnostic>& diagnostics) const {
        for (Diagnostic& diagnostic : diagnostics) {
            adjust(diagnostic.span);
            if (diagnostic.related) adjust(diagnostic.related->span);
        }
    }

private:
    std::unordered_map<std::uint32_t, Span> starts_;
};

}  // namespace

class Checker::State {
public:
    explicit State(std::uint32_t partSize) : partSize_(partSize) {}

    Result check(std::vector<SourceFile> files, const ast::Trees& known) {
        Result result;
        if (!hasPathsOf(files)) startOver(files);
        for (std::size_t index = 0; index < files.size(); ++index) {
            PartedFile& file = files_[index];
            result.parsedBytes +=
                update(file, std::move(files[index].text), index < known.size() ? known[index] : nullptr);
            result.trees.push_back(file.isWhole() ? file.parts().front().tree : nullptr);
        }
        result.checkedPous = forgetAffectedBodies();
        result.diagnostics = diagnose();
        return result;
    }

private:
    bool hasPathsOf(const std::vector<SourceFile>& files) const {
        return files_.size() == files.size() + librarySources().size() &&
               std::ranges::equal(files, std::span(files_).first(files.size()), {}, &SourceFile::path,
                                  &PartedFile::path);
    }

    void startOver(const std::vector<SourceFile>& files) {
        *this = State(partSize_);
        for (const SourceFile& file : files) files_.emplace_back(file.path, std::uint32_t(files_.size()));
        std::uint32_t number = kFirstLibraryFile;
        for (const LibrarySource& source : librarySources())
            files_.emplace_back(std::string(source.name), number++).setWhole(std::string(source.text), nullptr);
    }

    std::size_t update(PartedFile& file, std::string text, const std::shared_ptr<const ast::File>& known) {
        if (file.has(text)) return 0;
        const std::vector<PartedFile::Part> before = file.parts();
        const std::size_t parsed = text.size() <= 2 * std::size_t{partSize_} || hasExtension(file.path(), ".xml")
                                       ? file.setWhole(std::move(text), known)
                                       : file.setInParts(std::move(text), partSize_, nextPart_);
        for (const PartedFile::Part& part : before)
            if (std::ranges::find(file.parts(), part.tree, &PartedFile::Part::tree) == file.parts().end())
                for (const ast::Pou& pou : part.tree->pous) records_.erase(&pou);
        return parsed;
    }

    /// Returns how many POUs are left without a record.
    std::size_t forgetAffectedBodies() {
        std::vector<const PartedFile::Part*> parts;
        std::vector<const Outline*> outlines;
        for (const PartedFile& file : files_)
            for (const PartedFile::Part& part : file.parts())
                outlines.push_back(parts.emplace_back(&part)->outline.get());
        const auto changed = meanings_.update(outlines);
        if (!changed) records_.clear();
        const auto isChanged = [&](NameKey name) { return changed->contains(name); };
        std::size_t pous = 0;
        for (const PartedFile::Part* part : parts) {
            pous += part->tree->pous.size();
            for (std::size_t i = 0; changed && !changed->empty() && i < part->tree->pous.size(); ++i)
                if (std::ranges::any_of(part->outline->bodyMentions[i], isChanged))
                    records_.erase(&part->tree->pous[i]);
        }
        return pous - records_.size();
    }

    std::vector<Diagnostic> diagnose() {
        std::vector<sem::FileTrees> trees(files_.size());
        std::vector<Diagnostic> diagnostics;
        std::vector<PouExtent> extents;
        for (std::size_t index = 0; index < files_.size(); ++index) {
            for (const PartedFile::Part& part : files_[index].parts()) {
                trees[index].push_back(part.tree.get());
                diagnostics.insert(diagnostics.end(), part.tree->diagnostics.begin(), part.tree->diagnostics.end());
                addExtents(*part.tree, extents);
            }
        }
        const Places places(files_);
        places.adjust(diagnostics);
        for (PouExtent& extent : extents) {
            places.adjust(extent.declarations);
            places.adjust(extent.whole);
        }
        const std::vector<Span> damaged = damagedPous(extents, diagnostics);
        sem::Model model;
        sem::check(trees, kFirstLibraryFile, model, diagnostics, &records_);
        places.adjust(diagnostics);
        tidy(diagnostics, damaged);
        return diagnostics;
    }

    std::uint32_t partSize_;
    std::uint32_t nextPart_ = kFirstPart;
    std::vector<PartedFile> files_;  // the project's, then the library's
    Meanings meanings_;
    sem::BodyRecords records_;
};

Checker::Checker(std::uint32_t partSize) : state_(std::make_unique<State>(partSize)) {}

Checker::~Checker() = default;

Checker::Result Checker::check(std::vector<SourceFile> files, const ast::Trees& known) {
    return state_->check(std::move(files), known);
}

}  // namespace bumpless
