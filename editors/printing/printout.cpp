#include "editors/printing/printout.h"

#include <QDir>
#include <set>

#include "compiler/graphical/fbd/geometry.h"
#include "compiler/tooling/exchange/exchange.h"

namespace bumpless {
namespace {

QRectF areaOf(const fbd::Node& node) {
    const fbd::Box box = fbd::boundsOf(node);
    return {QPointF(box.left, box.top), QPointF(box.right, box.bottom)};
}

/// Fills pages from the top, and starts a new one when it must.
class Typesetter {
public:
    void startPart(const QString& title) { pages.push_back({title}); }

    /// A long text goes on in the next lines, indented. Returns the index of the page on which it starts.
    std::size_t add(QString text, int indent = 0, bool bold = false) {
        const std::size_t first = pageWithRoomFor(1);
        for (;; pageWithRoomFor(1)) {
            qsizetype end = std::min<qsizetype>(text.size(), Printout::kColumns);
            if (const qsizetype space = text.lastIndexOf(' ', end); end < text.size() && space > Printout::kColumns / 2)
                end = space;
            pages.back().lines.push_back({text.left(end), bold});
            if (text.mid(end).trimmed().isEmpty()) return first;
            text = QString(indent, ' ') + text.mid(end).trimmed();
        }
    }

    /// With line numbers. Returns the index of each line's page.
    std::vector<std::size_t> addSource(const std::string& source) {
        std::vector<std::size_t> where;
        QString text = QString::fromStdString(source).replace('\t', "  ");
        if (text.endsWith('\n')) text.chop(1);
        for (const QString& line : text.split('\n'))
            where.push_back(add(QString::number(where.size() + 1).rightJustified(5) + "  " + line, 9));
        return where;
    }

    /// On one page if it can be read so, and else in overlapping parts. Returns the index of each node's page.
    std::map<Span, std::size_t> addDiagram(const std::shared_ptr<const DiagramState>& state) {
        const QString title = QString::fromStdString(state->sheet.title());
        constexpr qreal kSmallest = 0.45, kLargest = 0.7, kOverlap = 120;
        QRectF all;
        for (const fbd::Node& node : state->diagram.nodes) all |= areaOf(node).adjusted(-40, -10, 60, 14);
        for (const fbd::Wire& wire : state->wires)
            for (const fbd::Point corner : wire.route) all |= QRectF(corner.x - 5, corner.y - 5, 10, 10);
        const qreal scale = std::clamp(Printout::kWidth / std::max(all.width(), 1.0), kSmallest, kLargest);
        const QSizeF size(Printout::kWidth / scale + 0.5, (Printout::kLines - 2) * Printout::kLineHeight / scale);
        const auto partOf = [&](qreal offset, qreal whole, qreal part) {
            return whole <= part
                       ? 0
                       : int(std::min(offset / (part - kOverlap), (whole - kOverlap - 1) / (part - kOverlap)));
        };
        // Only the parts that have something in them, by row and column.
        std::map<std::pair<int, int>, std::vector<Span>> parts;
        for (const fbd::Node& node : state->diagram.nodes) {
            const QRectF area = areaOf(node).translated(-all.topLeft());
            for (const QPointF corner : {area.topLeft(), area.bottomRight()})
                parts[{partOf(corner.y(), all.height(), size.height()), partOf(corner.x(), all.width(), size.width())}]
                    .push_back(node.span);
        }
        std::map<Span, std::size_t> where;
        for (const auto& [part, nodes] : parts) {
            const QPointF offset(part.second * (size.width() - kOverlap), part.first * (size.height() - kOverlap));
            const QRectF area = QRectF(all.topLeft() + offset, size) & all;
            const std::size_t page = pageWithRoomFor(2 + int(area.height() * scale / Printout::kLineHeight));
            if (!pages.back().lines.empty()) add({});
            add(parts.size() == 1
                    ? title
                    : QObject::tr("%1, row %2, column %3").arg(title).arg(part.first + 1).arg(part.second + 1),
                0, true);
            pages.back().tile = {state, area, scale};
            for (const Span node : nodes) where.emplace(node, page);
        }
        return where;
    }

    /// Starts a new page if need be, and returns the last one's index.
    std::size_t pageWithRoomFor(int lines) {
        if (pages.back().tile || std::ssize(pages.back().lines) + lines > Printout::kLines)
            startPart(QString(pages.back().title));
        return pages.size() - 1;
    }

    std::vector<Printout::Page> pages;
};

class ProjectPrinter {
public:
    ProjectPrinter(const QString& folder, std::shared_ptr<const Analysis> analysis)
        : folder_(folder), analysis_(std::move(analysis)) {}

    std::vector<Printout::Page> run(const SourceFile& settings) {
        std::map<QString, std::uint32_t> files;
        for (std::uint32_t file = 0; file < analysis_->projectFileCount; ++file)
            if (!analysis_->files[file].text.empty())
                files[folder_.relativeFilePath(analysis_->files[file].path.c_str())] = file;
        for (const auto& [title, file] : files) addFile(title, file);
        if (!settings.text.empty()) {
            startPart("project.json");
            body_.addSource(settings.text);
        }
        startPart(QObject::tr("Cross-references"));
        // Each entry of the contents has one line, so their length is known before their page numbers are.
        firstNumber_ = 1 + (contents_.size() + Printout::kLines - 1) / Printout::kLines;
        addCrossReferences();
        std::vector<Printout::Page> pages = contentsPages();
        pages.insert(pages.end(), body_.pages.begin(), body_.pages.end());
        return pages;
    }

private:
    using Numbers = std::pair<std::size_t, std::uint32_t>;
    struct PrintedFile {
        std::size_t firstPage = 0;
        std::optional<LineIndex> lines = {};  // of a text
        std::vector<std::size_t> linePages = {};
        std::map<Span, std::size_t> nodePages = {};
    };

    void startPart(const QString& title) {
        body_.startPart(title);
        contents_.emplace_back(title, body_.pages.size() - 1);
    }

    void addFile(const QString& title, std::uint32_t file) {
        const SourceFile& source = analysis_->files[file];
        const ast::File& tree = *analysis_->trees[file];
        startPart(title);
        PrintedFile& printed = printed_[file] = {body_.pages.size() - 1};
        if (hasExtension(source.path, ".xml")) {
            addXml(file, printed);
        } else {
            printed.lines.emplace(source.text);
            printed.linePages = body_.addSource(source.text);
        }
        for (const ast::Pou& pou : tree.pous)
            if (tree.pous.size() > 1 || QFileInfo(title).completeBaseName() != pou.name.text.c_str())
                contents_.emplace_back(QString::fromStdString("    " + pou.name.text), pageOf(pou.name.span));
    }

    void addXml(std::uint32_t file, PrintedFile& printed) try {
        const SourceFile& source = analysis_->files[file];
        const ast::File& tree = *analysis_->trees[file];
        const auto diagrams = diagramsOf(source, file, analysis_);
        // An import turns all that is not drawn into ST.
        if (diagrams.size() != 1 || tree.pous.size() != 1 || !tree.types.empty() || !tree.globals.empty() ||
            !tree.configurations.empty())
            for (const SourceFile& part : exchange::importProject(source).files)
                if (!hasExtension(part.path, ".xml")) body_.addSource(part.text);
        for (const ast::Pou& pou : tree.pous) {
            if (!pou.drawn && pou.foreign.empty()) continue;
            printed.nodePages[pou.name.span] =
                body_.addSource(plcopen::declarationsOf(source.text, pou.name.text).text).front();
            if (!pou.foreign.empty())
                body_.add(
                    QObject::tr("The body of %1 is in a language that cannot be printed.").arg(pou.name.text.c_str()),
                    0, true);
            for (const auto& diagram : diagrams)
                if (diagram->sheet.pou == pou.name.text) printed.nodePages.merge(body_.addDiagram(diagram));
        }
    } catch (const std::runtime_error&) {
        body_.addSource(analysis_->files[file].text);  // it is malformed, and its text shows where
    }

    std::size_t pageOf(Span place) const {
        const PrintedFile& file = printed_.at(place.file);
        if (file.lines)
            return file.linePages[std::min<std::size_t>(file.lines->lineOf(place.begin), file.linePages.size()) - 1];
        const auto next = file.nodePages.upper_bound({place.file, place.begin, UINT32_MAX});
        return next == file.nodePages.begin() ? file.firstPage : std::prev(next)->second;
    }

    /// Its page, and its line if it has one.
    Numbers numbersOf(Span place) const {
        const PrintedFile& file = printed_.at(place.file);
        return {firstNumber_ + pageOf(place), file.lines ? file.lines->lineOf(place.begin) : 0};
    }

    void addCrossReferences() {
        enum Row : std::uint8_t { Declared, Written, Read, Used };
        struct Entry {
            QString heading;
            std::map<Row, std::set<Numbers>> rows;
        };
        const sem::Model& model = analysis_->model;
        std::map<QString, Entry> entries;
        std::map<Span, Entry*> byDeclaration;
        const auto declare = [&](const std::string& name, Span span, const std::string& what, const char* group) {
            if (!printed_.contains(span.file)) return;
            Entry* entry = byDeclaration[span] = &entries[QString::fromStdString(name + " " + group).toUpper()];
            entry->heading = QString::fromStdString(name + what);
            entry->rows[Declared].insert(numbersOf(span));
        };
        for (const sem::Variable* global : model.globals)
            declare(global->name, global->span,
                    (global->location ? " AT " + global->location->text : "") + " : " + global->type->name, "");
        for (const sem::Pou* pou : model.pous)
            declare(pou->name, pou->span, std::array{" (FUNCTION)", " (FUNCTION_BLOCK)", " (PROGRAM)"}[int(pou->kind)],
                    "POU");
        for (const sem::NamedType& type : model.types) declare(type.name, type.span, " (TYPE)", "TYPE");
        for (const sem::Reference& use : model.references) {
            const auto entry = byDeclaration.find(use.declaration);
            if (entry == byDeclaration.end() || !printed_.contains(use.span.file)) continue;
            const Row row = !use.variable || use.useKind == sem::UseKind::Mention ? Used
                            : use.useKind == sem::UseKind::Write                  ? Written
                                                                                  : Read;
            entry->second->rows[row].insert(numbersOf(use.span));
        }
        body_.add(QObject::tr("Globals, POUs and types. A place is a page, or a page and a line number, as in 12:34."));
        body_.add({});
        const QStringList headings{QObject::tr("declared"), QObject::tr("written"), QObject::tr("read"),
                                   QObject::tr("used")};
        for (const auto& [key, entry] : entries) {
            body_.pageWithRoomFor(2);
            body_.add(entry.heading, 2, true);
            QStringList rows;
            for (const auto& [row, places] : entry.rows) {
                QStringList numbers;
                for (const auto& [page, line] : places)
                    numbers << QString::number(page) + (line > 0 ? ":" + QString::number(line) : "");
                rows << headings[row] + " " + numbers.join(", ");
            }
            body_.add("    " + rows.join("; "), 6);
        }
    }

    std::vector<Printout::Page> contentsPages() const {
        Typesetter front;
        front.startPart(QObject::tr("Contents"));
        for (const auto& [title, page] : contents_) {
            const QString number = " " + QString::number(firstNumber_ + page);
            front.add(
                (title.right(Printout::kColumns - 12) + " ").leftJustified(Printout::kColumns - number.size(), '.') +
                number);
        }
        return std::move(front.pages);
    }

    QDir folder_;
    std::shared_ptr<const Analysis> analysis_;
    Typesetter body_;
    std::vector<std::pair<QString, std::size_t>> contents_;  // with indices into the body's pages
    std::map<std::uint32_t, PrintedFile> printed_;
    std::size_t firstNumber_ = 0;
};

}  // namespace

Printout layOutProject(const QString& name, const QString& folder, const std::shared_ptr<const Analysis>& analysis,
                       const SourceFile& settings) {
    return {name, ProjectPrinter(folder, analysis).run(settings)};
}

}  // namespace bumpless
