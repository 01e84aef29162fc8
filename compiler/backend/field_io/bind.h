#pragma once

#include <cstdint>
#include <vector>

#include "compiler/semantics/model.h"
#include "compiler/syntax/source.h"
#include "runtime/core/io_plan/plan.h"

namespace bumpless::io {

/// Reads the "modbus" section of project.json, and resolves it to the plan that the image carries; no bytes if there
/// is none. Throws std::runtime_error, naming the file, the setting and the cause.
std::vector<std::uint8_t> compilePlan(const SourceFile& settings, const sem::Model& model);

/// The same from the text of project.json, for an editor. Throws ConfigError.
Plan bindPlan(std::string_view settings, const sem::Model& model);

}  // namespace bumpless::io
