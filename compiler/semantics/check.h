#pragma once

#include <span>

#include "compiler/semantics/bodies/body_record.h"

namespace bumpless::sem {

/// A file's tree, or the trees of its parts.
using FileTrees = std::vector<const ast::File*>;

/// Checks the files together, filling in `model`. Spans with a file from `firstLibraryFile` on lie in the library.
/// With `records`, it skips the bodies that have one, and adds those of the others. The diagnostics are the same, but
/// the model then lacks bodies and references.
void check(std::span<const FileTrees> files, std::size_t firstLibraryFile, Model& model,
           std::vector<Diagnostic>& diagnostics, BodyRecords* records = nullptr);

}  // namespace bumpless::sem
