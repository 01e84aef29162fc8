#include "compiler/semantics/names.h"

#include <algorithm>
#include <numeric>

namespace bumpless::sem {
namespace {

constexpr std::size_t kLongestCompared = 100;

/// Counts insertions, deletions, replacements and swaps of neighbours, up to `enough`.
std::size_t editDistance(std::string_view a, std::string_view b, std::size_t enough) {
    int rows[3][kLongestCompared + 1];
    int *older = rows[0], *previous = rows[1], *row = rows[2];
    std::iota(previous, previous + b.size() + 1, 0);
    for (std::size_t i = 1; i <= a.size(); ++i) {
        int least = row[0] = int(i);
        for (std::size_t j = 1; j <= b.size(); ++j) {
            const char letter = capital(b[j - 1]);
            row[j] = std::min(std::min(previous[j], row[j - 1]) + 1, previous[j - 1] + int(a[i - 1] != letter));
            if (i > 1 && j > 1 && a[i - 1] == capital(b[j - 2]) && a[i - 2] == letter)
                row[j] = std::min(row[j], older[j - 2] + 1);
            least = std::min(least, row[j]);
        }
        if (std::size_t(least) >= enough) return enough;
        std::swap(older, previous);
        std::swap(previous, row);
    }
    return std::size_t(previous[b.size()]);
}

}  // namespace

std::string keyOf(std::string_view name) {
    std::string key(name);
    for (char& c : key) c = capital(c);
    return key;
}

Suggestion::Suggestion(std::string_view misspelt)
    : misspelt_(keyOf(misspelt)), distance_(std::min<std::size_t>(misspelt.size() / 3, 3) + 1) {}

void Suggestion::consider(std::string_view name) {
    if (std::max(name.size(), misspelt_.size()) - std::min(name.size(), misspelt_.size()) >= distance_) return;
    if (name.size() > kLongestCompared) return;
    const std::size_t distance = editDistance(misspelt_, name, distance_);
    if (distance > 0 && distance < distance_) {
        distance_ = distance;
        best_ = name;
    }
}

Message Suggestion::help() const { return best_.empty() ? Message() : msg("Did you mean '%1'?", best_); }

}  // namespace bumpless::sem
