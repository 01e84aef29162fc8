#pragma once

#include <memory>
#include <optional>

#include "compiler/formats/xml/xml.h"

namespace bumpless::plcopen {

/// As readDocument, but the last tree is kept: the compiler, the canvas and the table all read a file in turn, and a
/// large diagram takes long to parse. Without a `file`, spans do not matter. Any thread may call it.
std::shared_ptr<const xml::Element> recentDocument(std::string_view text, std::optional<std::uint32_t> file = {});

}  // namespace bumpless::plcopen
