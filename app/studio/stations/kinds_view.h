#pragma once

class QWidget;

namespace bumpless {

class Targets;

/// Compares the kinds of station, and says which command adds one that this computer cannot run yet.
QWidget* makeKindsView(Targets& targets);

}  // namespace bumpless
