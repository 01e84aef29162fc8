#pragma once

// Variables as the rows of a spreadsheet. Everything here throws std::runtime_error, naming the row.

#include "compiler/tooling/rewrite/variables.h"

namespace bumpless::rewrite {

struct Column {
    Field field = Field::Name;
    std::string core = {};  ///< of a Shared column
};

struct Record {
    std::size_t row = 0;  ///< as the spreadsheet counts
    std::vector<std::pair<Column, std::string>> cells;
};

/// Sets a variable's field in all its declarations. Not for Name.
void setCell(Declarations& draft, const Row& row, const Column& column, const std::string& value);

/// Changes the variables that the records name, and adds those that are new.
void mergeRecords(Declarations& draft, const std::vector<Record>& records);

}  // namespace bumpless::rewrite
