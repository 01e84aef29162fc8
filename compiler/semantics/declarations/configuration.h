#pragma once

#include "compiler/semantics/declarations/name_table.h"

namespace bumpless::sem {

/// Fills in Model::cores with their tasks and instances, one core for each resource. If `configuration` is null or
/// schedules nothing, every program runs in a default task.
void schedule(const Scope& scope, const ast::Configuration* configuration, ProjectUsage& usage);

}  // namespace bumpless::sem
