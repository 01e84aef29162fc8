#pragma once

#include <QRegularExpression>

#include "compiler/tooling/rewrite/edits.h"

namespace bumpless {

/// Finds text in sources. In a PLCopen file it looks only at what the editors show: names, expressions and comments.
class Search {
public:
    struct Query {
        QString sought, replacement;
        bool sameCase = false, wholeWords = false, pattern = false;
    };
    struct Match {
        rewrite::Edit edit;  ///< that replaces it
        QString line;        ///< as it reads, or a part of it if it is long
    };

    /// Throws std::runtime_error if the pattern is bad.
    explicit Search(Query query);

    /// In the order of the file. With `asText`, XML is searched like any other text.
    std::vector<Match> matchesIn(const SourceFile& file, std::uint32_t index, bool asText = false) const;

private:
    std::vector<Match> matchesIn(const std::string& text, std::uint32_t file) const;

    Query query_;
    QRegularExpression expression_;
};

}  // namespace bumpless
