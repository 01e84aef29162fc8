#pragma once

#include "app/local_station/guest/machine.h"

namespace bumpless::guest {

/// Prepares the files of the machine, and gives the command that runs it. The guest's console is its output.
std::vector<std::string> prepareQemu(const Machine& machine);

/// Has the guest shut down in good order. False if its QEMU does not listen.
bool pressPowerButton(const unit::Folder& unit);

}  // namespace bumpless::guest
