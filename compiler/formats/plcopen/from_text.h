#pragma once

// Declarations in ST as XML. `source` is the text that the tree was parsed from.

#include "compiler/formats/plcopen/document.h"
#include "compiler/syntax/ast.h"

namespace bumpless::plcopen {

/// A <dataType>, or a <union> as CODESYS has it.
Element typeElement(std::string_view source, const ast::Declaration& declaration, const ast::Name& name);
Element listElement(std::string_view source, const ast::VariableBlock& block);
Element interfaceElement(std::string_view source, const ast::Pou& pou);
/// With its body and actions in ST.
Element pouElement(std::string_view source, const ast::Pou& pou);
Element configurationElement(std::string_view source, const ast::Configuration& configuration);
Element settingElement(std::string_view source, const ast::Setting& setting);

}  // namespace bumpless::plcopen
