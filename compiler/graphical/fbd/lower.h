#pragma once

#include "compiler/graphical/fbd/diagram.h"

namespace bumpless::fbd {

/// The statements that a diagram stands for, with spans at its boxes and pins. The memory of edge pins is declared in
/// `pou`. `sheet` tells apart the diagrams of one POU; it is empty for the main one.
ast::Body lower(const Diagram& diagram, ast::Pou& pou, const std::string& sheet, std::vector<Diagnostic>& diagnostics);

/// How ST names what an output pin gives before its negation: a variable, a member of an instance, or the hidden
/// variable of a wire. For an input box, that is its text.
std::string valueName(const Node& node, const Pin& output, const std::string& sheet);
/// The hidden variable that holds the value of an input box whose text is a formula.
std::string wireName(const Node& node, const Pin& output, const std::string& sheet);

}  // namespace bumpless::fbd
