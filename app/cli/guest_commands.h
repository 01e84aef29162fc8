#pragma once

#include "app/cli/command.h"
#include "app/guest/remark.h"

namespace bumpless::cli {

/// A line for each, in columns.
void printRemarks(const guest::Remarks& remarks);

}  // namespace bumpless::cli
