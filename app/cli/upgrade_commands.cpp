#include "app/cli/command.h"

namespace bumpless::cli {

std::vector<Command> upgradeCommands() { return {}; }

}  // namespace bumpless::cli
