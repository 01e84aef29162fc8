#pragma once

#include "compiler/tooling/assist/scope.h"

class QComboBox;

namespace bumpless {

/// Lists the instances in the box, and returns the one that was chosen there, or else the first.
std::optional<assist::Instance> chooseAmong(const std::vector<assist::Instance>& instances, QComboBox& box);

}  // namespace bumpless
