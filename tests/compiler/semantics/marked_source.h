#pragma once

#include <QString>

#include "compiler/analysis/analyse.h"

namespace bumpless::test {

/// Analyses a source in which «...» marks the span where a diagnostic is expected.
struct MarkedSource {
    explicit MarkedSource(QString source) {
        marked.begin = static_cast<std::uint32_t>(source.indexOf(u'«'));
        marked.end = static_cast<std::uint32_t>(source.remove(u'«').indexOf(u'»'));
        analysis = analyse({{"test.st", source.remove(u'»').toStdString()}});
    }

    bool reportsOnly(Code code) const {
        const auto& all = analysis->diagnostics;
        return all.size() == 1 && all.front().code == code && all.front().span == marked;
    }

    std::string report() const {
        std::string text;
        for (const Diagnostic& diagnostic : analysis->diagnostics)
            text += render(diagnostic, analysis->files).english();
        return text;
    }

    Span marked;
    std::shared_ptr<const Analysis> analysis;
};

}  // namespace bumpless::test
