#pragma once

#include <functional>

#include "compiler/backend/codegen/layout.h"

namespace bumpless::codegen {

/// Gives a span's file and line, with line 0 outside the project's own files.
using LineFinder = std::function<bytecode::SourceLine(const Span&)>;

/// The cores and shared memory of a model without errors. The caller adds sources and symbols.
bytecode::Image generate(const sem::Model& model, const Layout& layout, const LineFinder& findLine);

}  // namespace bumpless::codegen
