#pragma once

#include <QString>
#include <functional>

namespace bumpless {

class Historian;
class Shell;

/// `lastStation` gives the folder of the local station that the open project was last connected to.
void addOperatorMode(Shell& shell, Historian& historian, std::function<QString()> lastStation);

}  // namespace bumpless
