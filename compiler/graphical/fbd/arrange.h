#pragma once

#include "compiler/graphical/fbd/diagram.h"

namespace bumpless::fbd {

/// Lays out each network from left to right, one below another. The order of execution stays as it was.
void arrange(Diagram& diagram);

/// Whether its nodes all lie on one point, as in the exports of CODESYS and TwinCAT.
bool lacksPositions(const Diagram& diagram);

}  // namespace bumpless::fbd
