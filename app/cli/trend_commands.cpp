#include "app/cli/command.h"

namespace bumpless::cli {

std::vector<Command> trendCommands() { return {}; }

}  // namespace bumpless::cli
