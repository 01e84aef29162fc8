#include "editors/comparison/difference_view.h"

#include <QGraphicsView>
#include <QGridLayout>
#include <QHeaderView>
#include <QLabel>
#include <QTreeWidget>

#include "compiler/tooling/compare/lines.h"
#include "editors/diagram/canvas/diagram_scene.h"
#include "resources/theme/hint.h"
#include "resources/theme/theme.h"

namespace bumpless {
namespace {

using Drawn = std::shared_ptr<const DiagramState>;

/// By the name of the POU or action.
std::map<QString, Drawn> diagramsIn(const std::optional<SourceFile>& file) try {
    std::map<QString, Drawn> diagrams;
    if (!file || !hasExtension(file->path, ".xml")) return diagrams;
    for (const Drawn& state : diagramsOf(*file, 0)) diagrams[state->sheet.title().c_str()] = state;
    return diagrams;
} catch (const std::runtime_error&) {
    return {};  // the lines show it
}

enum class NodeChange : std::uint8_t { None, Layout, Logic };

NodeChange changeOf(const fbd::Node& node, const Drawn& other) {
    const fbd::Node* same = other ? other->diagram.find(node.id) : nullptr;
    if (same && compare::lineOf(*same) == compare::lineOf(node))
        return same->at == node.at ? NodeChange::None : NodeChange::Layout;
    return node.kind == fbd::Kind::Comment ? NodeChange::Layout : NodeChange::Logic;
}

bool hasChanges(const Drawn& own, const Drawn& other) {
    return own && std::ranges::any_of(own->diagram.nodes,
                                      [&](const fbd::Node& node) { return changeOf(node, other) != NodeChange::None; });
}

/// A diagram with a frame round each element that differs from the other one's. It opens at the first of them.
class MarkedDiagram : public QGraphicsView {
public:
    MarkedDiagram(const Drawn& own, const Drawn& other) {
        setFrameShape(QFrame::NoFrame);
        setBackgroundBrush(Theme::color(Theme::Role::Base));
        setRenderHint(QPainter::Antialiasing);
        setDragMode(ScrollHandDrag);
        auto* sheet = new DiagramScene(nullptr, this);
        setScene(sheet);
        if (!own) return;
        sheet->show(own);
        sheet->setSceneRect(sheet->content().adjusted(-30, -30, 30, 30));
        for (const fbd::Node& node : own->diagram.nodes) {
            const NodeChange change = changeOf(node, other);
            if (change == NodeChange::None) continue;
            const QPen pen = change == NodeChange::Logic ? QPen(Theme::color(Theme::Role::Warning), 2.5)
                                                         : QPen(Theme::color(Theme::Role::Secondary), 1, Qt::DashLine);
            const QRectF frame = QRectF(toScene(node.at), QSizeF(node.width, node.height)).adjusted(-5, -5, 5, 5);
            sheet->addRect(frame, pen);
            if (first_.isNull()) first_ = frame;
        }
    }

protected:
    void resizeEvent(QResizeEvent* event) override {
        constexpr qreal kLeastLegible = 0.6;
        QGraphicsView::resizeEvent(event);
        if (sceneRect().isEmpty()) return;
        const qreal zoom = std::clamp(
            std::min((width() - 24) / sceneRect().width(), (height() - 24) / sceneRect().height()), kLeastLegible, 1.0);
        setTransform(QTransform::fromScale(zoom, zoom));
        centerOn(first_.center());
    }

private:
    QRectF first_;
};

/// How much of two lines' common start is left out, so that their difference is in sight.
qsizetype skippedOf(const QString& left, const QString& right) {
    constexpr qsizetype kContext = 16;
    const qsizetype common = std::ranges::mismatch(left, right).in1 - left.begin();
    return common > 2 * kContext ? common - kContext : 0;
}

QLabel* captionOf(const QString& text) {
    auto* label = new QLabel(text);
    label->setTextFormat(Qt::PlainText);
    label->setMargin(6);
    return label;
}

}  // namespace

DifferenceView::DifferenceView(QString leftTitle, QString rightTitle)
    : leftTitle_(std::move(leftTitle)), rightTitle_(std::move(rightTitle)) {
    setTabBarAutoHide(true);
}

void DifferenceView::showDifference(const compare::FileDifference& difference) {
    while (count() > 0) delete widget(0);
    addDiagrams(difference);
    addLines(difference);
}

void DifferenceView::addDiagrams(const compare::FileDifference& difference) {
    std::map<QString, Drawn> lefts = diagramsIn(difference.running), rights = diagramsIn(difference.own);
    for (const auto& [name, drawn] : lefts) rights[name];
    for (const auto& [name, right] : rights) {
        const Drawn& left = lefts[name];
        if (!hasChanges(left, right) && !hasChanges(right, left)) continue;
        auto* page = new QWidget;
        auto* grid = new QGridLayout(page);
        grid->setContentsMargins({});
        grid->setSpacing(2);
        grid->addWidget(captionOf(left ? leftTitle_ : tr("%1: not there").arg(leftTitle_)), 0, 0);
        grid->addWidget(captionOf(right ? rightTitle_ : tr("%1: not there").arg(rightTitle_)), 0, 1);
        grid->addWidget(new MarkedDiagram(left, right), 1, 0);
        grid->addWidget(new MarkedDiagram(right, left), 1, 1);
        grid->addWidget(captionOf(tr("A thick frame marks other logic, and a dashed one another place or comment.")), 2,
                        0, 1, 2);
        for (const int column : {0, 1}) grid->setColumnStretch(column, 1);
        addTab(page, name);
    }
}

void DifferenceView::addLines(const compare::FileDifference& difference) {
    constexpr std::size_t kMostLines = 20'000;
    auto* table = new QTreeWidget;
    table->setObjectName("lines");
    table->setHeaderLabels({"", leftTitle_, "", rightTitle_});
    table->setRootIsDecorated(false);
    table->setUniformRowHeights(true);
    table->setFrameShape(QFrame::NoFrame);
    table->setSelectionMode(QAbstractItemView::NoSelection);
    table->header()->setMinimumSectionSize(24);
    for (int column = 0; column < 4; ++column)
        table->header()->setSectionResizeMode(column,
                                              column % 2 == 0 ? QHeaderView::ResizeToContents : QHeaderView::Stretch);
    hintWhenEmpty(table, tr("No line differs."));
    const std::vector<compare::Row> rows = compare::rowsOf(difference);
    for (const compare::Row& row : std::span(rows).first(std::min(rows.size(), kMostLines))) {
        auto* item = new QTreeWidgetItem(table);
        const bool changed = row.kind == compare::Row::Kind::Changed;
        const QString left = QString::fromStdString(row.running).replace('\t', "    "),
                      right = QString::fromStdString(row.own).replace('\t', "    ");
        const qsizetype skipped = changed ? skippedOf(left, right) : 0;
        const auto fill = [&](int column, std::size_t number, const QString& text, const char* sign) {
            item->setText(column, row.kind == compare::Row::Kind::Gap ? "…"
                                  : number == 0                       ? ""
                                                : QString::number(number) + (changed ? sign : "  "));
            item->setTextAlignment(column, Qt::AlignRight | Qt::AlignVCenter);
            item->setForeground(column, Theme::color(Theme::Role::Secondary));
            item->setText(column + 1, skipped > 0 ? "…" + text.mid(skipped) : text);
            if (changed) item->setToolTip(column + 1, "<pre>" + text.toHtmlEscaped() + "</pre>");
            for (const int each : {column, column + 1}) {
                item->setFont(each, Theme::codeFont());
                if (changed)
                    item->setBackground(each,
                                        Theme::color(number == 0 ? Theme::Role::Surface : Theme::Role::SelectionFill));
            }
        };
        fill(0, row.runningNumber, left, " -");
        fill(2, row.ownNumber, right, " +");
    }
    if (rows.size() > kMostLines)
        new QTreeWidgetItem(table, {"…", tr("%1 more lines are not shown").arg(rows.size() - kMostLines)});
    addTab(table, tr("As text"));
}

}  // namespace bumpless
