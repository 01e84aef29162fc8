#pragma once

#include "monitor/client/client.h"

namespace bumpless::upgrade {

/// Writes the folder that makes a blank unit the partner of the active one: its settings, the station's certificate and
/// the trusted keys. The partner gives it the application and the accounts later. `folder` must be new or empty.
/// Throws std::runtime_error with a sentence for the user.
void prepareSpare(const client::Target& target, const std::string& folder);

}  // namespace bumpless::upgrade
