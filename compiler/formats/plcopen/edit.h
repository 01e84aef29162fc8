#pragma once

// Reading and changing one POU of a PLCopen file. Each change gives the file's new text, in version 2.01.
// These throw std::runtime_error if the file is malformed or lacks what is asked for.

#include "compiler/graphical/fbd/diagram.h"

namespace bumpless::plcopen {

/// One diagram: the body of a POU, or of one of its actions.
struct Sheet {
    std::string pou, action;
    std::string name;  ///< as for fbd::lower
    Span span;         ///< of its <FBD>
    Span whole;        ///< of its <pou> or <action>

    std::string title() const { return action.empty() ? pou : pou + "." + action; }
};
std::vector<Sheet> sheetsOf(std::string_view text, std::uint32_t file);

/// By its place among the file's sheets, which a rename leaves alone.
fbd::Diagram loadDiagram(std::string_view text, std::uint32_t file, std::size_t sheet, Sheet* found = nullptr);
std::string withDiagram(std::string_view text, std::size_t sheet, const fbd::Diagram& diagram);

/// The POU without its body, as ST.
Fragment declarationsOf(std::string_view text, const std::string& pou);
/// The reverse. `declarations` must parse.
std::string withDeclarations(std::string_view text, const std::string& declarations);

/// A file with only that POU of this one.
std::string fileOfPou(std::string_view text, const std::string& pou);

/// A file for the POU that the ST declares, with an empty diagram as its body.
std::string newDiagramFile(const std::string& declarations);

}  // namespace bumpless::plcopen
