#include "compiler/semantics/names.h"

#include <algorithm>
#include <numeric>
#include <vector>

namespace bumpless::sem {
namespace {

/// Counts insertions, deletions, replacements and swaps of neighbours.
std::size_t editDistance(std::string_view a, std::string_view b) {
    std::vector<std::size_t> older(b.size() + 1), previous(b.size() + 1), row(b.size() + 1);
    std::iota(previous.begin(), previous.end(), std::size_t{0});
    for (std::size_t i = 1; i <= a.size(); ++i) {
        row[0] = i;
        for (std::size_t j = 1; j <= b.size(); ++j) {
            row[j] = std::min({previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                row[j] = std::min(row[j], older[j - 2] + 1);
        }
        older.swap(previous);
        previous.swap(row);
    }
    return previous.back();
}

}  // namespace

std::string keyOf(std::string_view name) {
    std::string key(name);
    for (char& c : key)
        if (c >= 'a' && c <= 'z') c = static_cast<char>(c - 'a' + 'A');
    return key;
}

Suggestion::Suggestion(std::string_view misspelt)
    : misspelt_(keyOf(misspelt)), distance_(std::min<std::size_t>(misspelt.size() / 3, 3) + 1) {}

void Suggestion::consider(std::string_view name) {
    if (std::max(name.size(), misspelt_.size()) - std::min(name.size(), misspelt_.size()) >= distance_) return;
    const std::size_t distance = editDistance(misspelt_, keyOf(name));
    if (distance > 0 && distance < distance_) {
        distance_ = distance;
        best_ = name;
    }
}

std::string Suggestion::help() const { return best_.empty() ? "" : "Did you mean '" + best_ + "'?"; }

}  // namespace bumpless::sem
