#pragma once

class QStyle;

namespace bumpless {

/// Qt's Fusion, with outlines and close buttons that show in the dark theme too. The caller owns it.
QStyle* makeStyle();

}  // namespace bumpless
