#pragma once

// What is published about project.json, derived from its table of keys.

#include <string>

namespace bumpless::test {

/// The text of resources/schema/project.schema.json.
std::string settingsSchema();

/// The tables that end docs/reference/project-settings.md.
std::string settingsTables();

}  // namespace bumpless::test
