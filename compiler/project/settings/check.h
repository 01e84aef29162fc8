#pragma once

#include "compiler/project/settings/setting.h"

namespace bumpless::settings {

/// Throws Error for the first thing in or below the setting that is against its rule.
void check(const Setting& setting);

}  // namespace bumpless::settings
