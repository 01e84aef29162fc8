#pragma once

#include <cstdint>
#include <vector>

#include "compiler/project/settings/document.h"
#include "compiler/semantics/model.h"
#include "compiler/syntax/source.h"
#include "runtime/core/io_plan/plan.h"

namespace bumpless::io {

/// Reads the "modbus" section of project.json, and resolves it to the plan that the image carries; no bytes if there
/// is none. Throws settings::Error.
std::vector<std::uint8_t> compilePlan(const SourceFile& file, const sem::Model& model);

/// The same before it is encoded, for an editor.
Plan bindPlan(const settings::Document& document, const sem::Model& model);

}  // namespace bumpless::io
