#pragma once

#include "editors/diagram/fbd/diagram_document.h"

namespace bumpless {

/// A whole project, broken into pages of A4: contents, every file, and cross-references.
struct Printout {
    // In points and characters.
    static constexpr int kWidth = 515, kLineHeight = 10, kLines = 73, kColumns = 106;

    struct Line {
        QString text;
        bool bold = false;
    };
    /// A part of a diagram, which stands below a page's lines.
    struct Tile {
        std::shared_ptr<const DiagramState> diagram;
        QRectF area;
        qreal scale = 1;
    };
    struct Page {
        QString title;
        std::vector<Line> lines = {};
        std::optional<Tile> tile = {};
    };

    QString name;
    std::vector<Page> pages;
};

/// Files are named relative to `folder`. It needs no widgets, so it can run on any thread.
Printout layOutProject(const QString& name, const QString& folder, const std::shared_ptr<const Analysis>& analysis,
                       const SourceFile& settings);

/// Calls `goOn` with the number of pages done, and writes nothing if that returns false. Throws std::runtime_error if
/// the file cannot be written.
void writePdf(const Printout& printout, const QString& path, const std::function<bool(int)>& goOn);

}  // namespace bumpless
