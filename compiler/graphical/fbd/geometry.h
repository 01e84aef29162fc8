#pragma once

// Sizes in diagram units. They assume a fixed-width font, so that a file is laid out alike on every machine.

#include "compiler/graphical/fbd/diagram.h"

namespace bumpless::fbd {

inline constexpr int kGrid = 10, kPinPitch = 20, kCharacterWidth = 7, kLineHeight = 14;

struct Box {
    int left = 0, top = 0, right = 0, bottom = 0;
};

/// With the instance name above it.
Box boundsOf(const Node& node);

/// Sets its size and its pins' places from its texts.
void resize(Node& node);
/// The same, but only if its texts need more room, or its pins have no places.
void ensureRoom(Node& node);

/// To the nearest line of the grid.
int snap(double coordinate);

}  // namespace bumpless::fbd
