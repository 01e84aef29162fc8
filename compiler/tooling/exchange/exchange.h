#pragma once

// Between one PLCopen file and the files of a project. Everything here throws std::runtime_error with place and cause.

#include "compiler/syntax/source.h"
#include "runtime/core/message.h"

namespace bumpless::exchange {

/// What became of a part of the document.
struct Note {
    std::string file;  ///< that holds it now; empty if it was left out
    Message what;
    bool isWarning = false;  ///< Not all of it will run.
};

struct Imported {
    std::string name;
    std::vector<SourceFile> files;  ///< with paths relative to the project's folder
    std::vector<Note> notes;
};

/// ST, types, globals and tasks become .st files. Each other POU gets an .xml file, and one more keeps the rest.
Imported importProject(const SourceFile& xml);

struct Report {
    std::vector<Note> notes;
    std::vector<Message> errors;  ///< as the compiler prints them

    Message text() const;
};
/// Imports into a new or empty folder.
Report importInto(const std::string& xmlPath, const std::string& folder);

/// A document of version 2.01. Sources with syntax errors outside a body are refused, because parts of them would be
/// lost.
std::string exportProject(const std::string& name, const std::vector<SourceFile>& files);

}  // namespace bumpless::exchange
