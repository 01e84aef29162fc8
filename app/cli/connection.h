#pragma once

#include <vector>

#include "app/cli/command.h"
#include "monitor/link/target.h"

namespace bumpless::cli {

/// Adds --to and the options that go with it.
std::vector<Parameter> withTarget(std::vector<Parameter> parameters);

/// Asks for the password if one is needed and the environment has none.
link::Target targetOf(const Arguments& arguments);

}  // namespace bumpless::cli
