#include "compiler/analysis/parted_file.h"

#include <algorithm>

#include "compiler/analysis/analyse.h"
#include "compiler/syntax/limits.h"
#include "compiler/syntax/parser.h"

namespace bumpless {

std::size_t PartedFile::setWhole(std::string text, std::shared_ptr<const ast::File> tree) {
    file_.text = std::move(text);
    const std::size_t parsed = tree ? 0 : file_.text.size();
    if (!tree) tree = parseFile(file_, number_);
    parts_ = {{number_, 0, 0, tree, std::make_shared<const Outline>(*tree)}};
    return parsed;
}

std::size_t PartedFile::setInParts(std::string text, std::uint32_t partSize, std::uint32_t& nextNumber) {
    const std::string& old = file_.text;
    if (!parts_.empty() && isWhole()) parts_.clear();
    const auto sameUpTo = std::size_t(std::ranges::mismatch(text, old).in1 - text.begin());
    const auto sameFrom =
        std::size_t(text.rend() - std::mismatch(text.rbegin(), text.rend(), old.rbegin(), old.rend()).first);
    const auto growth = std::uint32_t(text.size() - old.size());
    // The old part that now starts there, if the text is the same from there on.
    const auto resumedAt = [&](std::uint32_t offset) {
        return offset < sameFrom ? parts_.end() : std::ranges::find(parts_, offset - growth, &Part::begin);
    };

    const auto touched = std::ranges::find_if(parts_, [&](const Part& p) { return p.begin + p.reach > sameUpTo; });
    std::vector<Part> parts(parts_.begin(), touched);
    const std::uint32_t start = touched == parts_.end() ? 0 : touched->begin;
    std::uint32_t at = start;
    bool separable = true;
    do {
        bumpless::Part part = parsePart(std::string_view(text).substr(at), nextNumber, [&](std::uint32_t size) {
            return size >= partSize || resumedAt(at + size) != parts_.end();
        });
        separable = separable && !part.reachesBack;
        const auto tree = inFile(std::move(part.tree), file_.path);
        parts.push_back({nextNumber++, at, part.reach, tree, std::make_shared<const Outline>(*tree)});
        at += part.size;
    } while (at < text.size() && resumedAt(at) == parts_.end() && separable);
    for (auto rest = at < text.size() ? resumedAt(at) : parts_.end(); rest != parts_.end(); ++rest)
        parts.emplace_back(*rest).begin += growth;

    // The limits on errors count through the whole file.
    std::size_t errors = 0;
    for (const Part& part : parts) errors += part.tree->diagnostics.size();
    if (!separable || errors >= kMostLexerErrors) return at - start + setWhole(std::move(text), nullptr);
    file_.text = std::move(text);
    parts_ = std::move(parts);
    return at - start;
}

}  // namespace bumpless
