#pragma once

#include <stdexcept>

#include "compiler/backend/image/compile.h"
#include "tests/fuzz/target.h"

namespace bumpless::test {

/// Takes a source as far as it goes. Returns its analysis.
inline std::shared_ptr<const Analysis> compileAnyhow(const SourceFile& file) {
    // The library is the same every time, and most of the work for a small file.
    static const ast::Trees kTrees = [] {
        ast::Trees trees = analyse({{"empty.st", ""}})->trees;
        trees.front() = nullptr;
        return trees;
    }();
    auto analysis = analyse({file}, kTrees);
    for (const Diagnostic& diagnostic : analysis->diagnostics) {
        const auto [index, begin, end] = diagnostic.span;
        require(index < analysis->files.size() && begin <= end && end <= analysis->files[index].text.size(),
                "a diagnostic has a place in a file");
    }
    require(render(analysis->diagnostics, analysis->files).empty() == analysis->diagnostics.empty(), "it can be shown");
    if (analysis->hasErrors() || analysis->model.cores.empty()) return analysis;
    try {
        build::compile(*analysis, {}, true);
    } catch (const std::length_error&) {
        // A stated limit. Any other refusal of checked sources, such as the verifier's, is a finding.
    }
    return analysis;
}

}  // namespace bumpless::test
