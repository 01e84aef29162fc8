#pragma once

#include "editors/diagram/fbd/diagram_document.h"

namespace bumpless {

/// As SVG if the name ends so, else as one page of PDF. Throws std::runtime_error if it cannot be written.
void exportPicture(std::shared_ptr<const DiagramState> state, const QString& path);

}  // namespace bumpless
