#include "app/cli/table.h"

#include <algorithm>
#include <iostream>

namespace bumpless::cli {

void printTable(std::vector<Row> rows) {
    const auto width = [](const std::string& text) {
        return std::ranges::count_if(text, [](char byte) { return (byte & 0xC0) != 0x80; });
    };
    std::vector<std::ptrdiff_t> widths(rows.front().size());
    for (Row& row : rows) {
        for (std::size_t i = 0; i < row.size(); ++i) {
            std::ranges::replace_if(row[i], [](unsigned char each) { return std::iscntrl(each) != 0; }, ' ');
            widths[i] = std::max(widths[i], width(row[i]));
        }
    }
    for (const Row& row : rows) {
        std::string line;
        for (std::size_t i = 0; i + 1 < row.size(); ++i)
            line += row[i] + std::string(widths[i] - width(row[i]) + 2, ' ');
        line += row.back();
        std::cout << line.erase(line.find_last_not_of(' ') + 1) << '\n';
    }
}

}  // namespace bumpless::cli
