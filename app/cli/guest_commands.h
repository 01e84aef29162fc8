#pragma once

#include "app/cli/command.h"
#include "app/local_station/guest/remark.h"

namespace bumpless::cli {

/// A line for each, in columns.
void printRemarks(const guest::Remarks& remarks);

}  // namespace bumpless::cli
