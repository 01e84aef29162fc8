#pragma once

// Whole POUs, actions and types, each of which is given by its span.

#include "compiler/analysis/analyse.h"
#include "compiler/tooling/rewrite/edits.h"

namespace bumpless::rewrite {

/// Whether its file holds nothing else.
bool isAloneInFile(const Sources& sources, Span whole);

/// With the comments and pragmas in front of it. Nothing for a type in XML, or for what has no place of its own.
Edits removeUnit(const Sources& sources, Span whole);

/// The text of a file that holds only this POU or type, after `changes` within it. A POU in XML needs the name that
/// it has then.
std::string fileOfUnit(const Sources& sources, Span whole, const std::string& name, const Edits& changes = {});

/// The same for a copy under another name. Throws std::runtime_error if that name is taken.
std::string copyOfUnit(const Analysis& analysis, Span whole, Span ownName, const std::string& name);

/// Whether the file's path decides when its program runs, which it does while no task names one.
bool pathSetsOrder(const Sources& sources, std::uint32_t file);

}  // namespace bumpless::rewrite
