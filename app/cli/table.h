#pragma once

#include <string>
#include <vector>

namespace bumpless::cli {

using Row = std::vector<std::string>;

/// Control characters become spaces: others have typed some of this, and it must not steer the terminal.
void printTable(std::vector<Row> rows);

}  // namespace bumpless::cli
