#pragma once

// Everything here throws std::runtime_error with a message that names the file and the cause.

#include "compiler/project/encoding.h"
#include "compiler/syntax/source.h"

namespace bumpless {

/// A file of this name marks a folder that has only some of its files.
inline constexpr const char* kUnfinishedImport = "import.unfinished";

struct Project {
    std::string name;
    SourceFile settings;  ///< project.json, which is valid JSON; empty if there is none
    Encoding settingsEncoding;
    std::vector<SourceFile> files;    ///< with paths that open from the current folder
    std::vector<Encoding> encodings;  ///< of each file
};

/// Loads any mix of project folders and .st files. A folder's files come in sorted order.
Project loadProject(const std::vector<std::string>& paths);

/// The text of project.json for a new project.
std::string newSettings(const std::string& name);

std::string readFile(const std::string& path);

/// Replaces the file so that a crash leaves either the old or the new content.
void writeFileAtomically(const std::string& path, std::string_view bytes);

}  // namespace bumpless
