#pragma once

// Making project folders. These throw std::runtime_error with the cause.

#include <QString>

namespace bumpless {

/// The user's own copy of an example, made if need be.
QString exampleFolder(const QString& example);

/// Refuses a folder that is not empty.
void createProject(const QString& folder, int cores);

}  // namespace bumpless
