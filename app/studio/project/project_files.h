#pragma once

// Making project folders. These throw std::runtime_error with the cause.

#include <QString>

namespace bumpless {

/// A file or folder in the workstation's own data folder, which this makes if need be.
QString dataPath(const QString& name);

/// The user's own copy of an example, made if need be.
QString exampleFolder(const QString& example);

/// Refuses a folder that is not empty.
void createProject(const QString& folder, int cores);

}  // namespace bumpless
