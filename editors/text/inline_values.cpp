#include "editors/text/inline_values.h"

#include <QMenu>
#include <QPainter>
#include <map>

#include "editors/document/live_values.h"
#include "editors/text/st_editor.h"
#include "resources/theme/theme.h"

namespace bumpless {
namespace {

/// Behind the members and indices that follow a name on its line.
std::uint32_t endOfPath(const std::string& text, std::uint32_t end) {
    const auto isOfWord = [&](std::uint32_t at) {
        return std::isalnum(std::uint8_t(text[at])) != 0 || text[at] == '_';
    };
    for (;;) {
        std::uint32_t at = end + 1;
        if (text[end] == '.' && isOfWord(at)) {
            while (isOfWord(at)) ++at;
        } else if (text[end] == '[') {
            for (int depth = 1; depth > 0; ++at) {
                if (at == text.size() || text[at] == '\n') return end;
                depth += int(text[at] == '[') - int(text[at] == ']');
            }
        } else {
            return end;
        }
        end = at;
    }
}

}  // namespace

InlineValues::InlineValues(StEditor& editor, Workspace& workspace, LiveValues& live)
    : QObject(&editor), editor_(editor), workspace_(workspace), live_(live) {
    connect(&workspace, &Workspace::analysed, this, &InlineValues::outdate);
    connect(&workspace, &Workspace::edited, this, [this](const rewrite::Edit& edit) {
        if (edit.span.file == editor_.file()) uses_.clear();
    });
    connect(&live, &LiveValues::updated, editor.viewport(), qOverload<>(&QWidget::update));
    live.subscribe(this, [this] { return editor_.isVisible() ? visibleNames() : QStringList(); });
    outdate();
}

/// In a long file the search takes long, so it waits until somebody asks.
void InlineValues::outdate() {
    outdated_ = true;
    uses_.clear();
    analysis_.reset();
    if (live_.isOnline() && editor_.isVisible()) findUses();
}

void InlineValues::showInstance(const QString& pou, const QString& instance) {
    chosen_[pou] = instance;
    findUses();
}

std::shared_ptr<const assist::Instance> InlineValues::instanceOf(const sem::Pou& pou) {
    const std::vector<assist::Instance> all = assist::instancesOf(analysis_->model, pou);
    if (all.empty()) return nullptr;
    const auto chosen = std::ranges::find(all, chosen_.value(pou.name.c_str()).toStdString(), &assist::Instance::name);
    const assist::Instance& shown = chosen == all.end() ? all.front() : *chosen;
    instances_[pou.name.c_str()] = shown.name.c_str();
    return std::make_shared<const assist::Instance>(shown);
}

void InlineValues::findUses() {
    if (!workspace_.analysis()) return;
    analysis_ = workspace_.analysis();
    const sem::Model& model = analysis_->model;
    const std::string& source = workspace_.files()[editor_.file()].text;
    uses_.clear();
    instances_.clear();
    outdated_ = false;
    // What a file of XML shows here is not its program.
    if (hasExtension(workspace_.files()[editor_.file()].path, ".xml")) return;
    std::map<const sem::Pou*, std::shared_ptr<const assist::Instance>> shown;
    for (const sem::Pou* pou : model.pous) {
        if (pou->span.file != editor_.file() || !(shown[pou] = instanceOf(*pou))) continue;
        for (const sem::Variable* variable : pou->variables)
            if (!variable->name.starts_with("__")) uses_.push_back({variable->span, variable, pou, shown[pou]});
    }
    for (const sem::Core& core : model.cores) {
        const auto place = std::make_shared<const assist::Instance>(core.name, core.name);
        for (const sem::Global& global : core.globals) {
            const sem::Variable* variable = global.declaration;
            if (variable->span.file == editor_.file() && !variable->name.starts_with("__") &&
                !variable->name.starts_with('%'))
                uses_.push_back({variable->span, variable, nullptr, place});
        }
    }
    for (const sem::Reference& use : model.references) {
        if (use.span.file != editor_.file() || !use.variable || !use.within || !shown[use.within]) continue;
        const bool isOwn = use.variable->owner == use.within && source[use.span.begin - 1] != '.';
        if (isOwn || use.variable->section == sem::Section::Global)
            uses_.push_back({{use.span.file, use.span.begin, endOfPath(source, use.span.end)},
                             use.variable,
                             use.within,
                             shown[use.within]});
    }
    std::ranges::stable_sort(uses_, {}, &Use::span);
    uses_.erase(std::ranges::unique(uses_, {}, &Use::span).begin(), uses_.end());
}

QString InlineValues::labelOf(const Use& use) const {
    return QString::fromUtf8(&analysis_->files[use.span.file].text[use.span.begin], use.span.end - use.span.begin);
}

const assist::LiveName& InlineValues::nameOf(const Use& use) const {
    if (use.name) return *use.name;
    const std::string path = labelOf(use).toStdString();
    if (!use.pou) return use.name.emplace(use.instance->core + "." + path, true);
    // Behind the name of its list, a global may have the name of one of the POU's own variables.
    const sem::Variable* meant = assist::findVariable(analysis_->model, use.pou, use.root->name);
    if (!meant || meant->owner != use.root->owner) return use.name.emplace();
    return use.name.emplace(assist::liveName(analysis_->model, *use.pou, *use.instance, path));
}

std::span<const InlineValues::Use> InlineValues::visibleUses() const {
    const auto from = [this](QPoint corner) {
        const auto offset =
            std::uint32_t(editor_.SendScintilla(StEditor::SCI_POSITIONFROMPOINT, corner.x(), long(corner.y())));
        return std::ranges::lower_bound(uses_, offset, {}, [](const Use& use) { return use.span.begin; });
    };
    return {from({0, 0}), from(editor_.viewport()->rect().bottomRight())};
}

QStringList InlineValues::visibleNames() {
    if (outdated_) findUses();
    QStringList names;
    for (const Use& use : visibleUses()) names << nameOf(use).text.c_str();
    return names;
}

QString InlineValues::instanceAt(std::uint32_t offset) const {
    if (!workspace_.analysis() || outdated_ || !live_.isOnline()) return {};
    QString instance;
    for (const ast::Pou& pou : workspace_.analysis()->trees[editor_.file()]->pous) {
        if (pou.span.begin <= offset || instance.isNull()) instance = instances_.value(pou.name.text.c_str(), "");
    }
    return instance;
}

void InlineValues::offerActs(QMenu& menu, std::uint32_t offset) {
    if (outdated_) findUses();
    const Span at{editor_.file(), offset, offset};
    // The last one is the innermost: the index rather than its array.
    const auto use = std::find_if(uses_.rbegin(), uses_.rend(), [at](const Use& each) { return each.span.holds(at); });
    if (use != uses_.rend() && nameOf(*use).isFixed && !nameOf(*use).text.empty())
        live_.offerActs(menu, labelOf(*use), nameOf(*use).text.c_str());
    if (!workspace_.analysis()) return;
    const sem::Model& model = workspace_.analysis()->model;
    for (const ast::Pou& written : workspace_.analysis()->trees[at.file]->pous) {
        const sem::Pou* pou = written.span.holds(at) ? assist::findPou(model, written.name.text) : nullptr;
        const auto instances = pou ? assist::instancesOf(model, *pou) : std::vector<assist::Instance>();
        if (instances.size() < 2) continue;
        QMenu* choice = menu.addMenu(tr("Show the values of"));
        const QString name = pou->name.c_str();
        for (const assist::Instance& each : instances) {
            const QString instance = each.name.c_str();
            QAction* action = choice->addAction(instance, this, [=, this] { showInstance(name, instance); });
            action->setCheckable(true);
            action->setChecked(instance == chosen_.value(name, instances.front().name.c_str()));
        }
    }
}

void InlineValues::paint() {
    if (!live_.isOnline()) return;
    QPainter painter(editor_.viewport());
    painter.setRenderHint(QPainter::Antialiasing);
    int margins = 0;
    for (int margin = 0; margin < editor_.margins(); ++margin) margins += editor_.marginWidth(margin);
    painter.setClipRect(editor_.viewport()->rect().adjusted(margins, 0, 0, 0));
    QFont valueFont = Theme::codeFont();
    valueFont.setPointSize(std::max(4, 9 + int(editor_.SendScintilla(StEditor::SCI_GETZOOM))));
    long currentLine = -1;
    QPoint next;
    QStringList shown;
    for (const Use& use : visibleUses()) {
        const long line = editor_.SendScintilla(StEditor::SCI_LINEFROMPOSITION, long(use.span.begin));
        if (line != currentLine) {
            const long end = editor_.SendScintilla(StEditor::SCI_GETLINEENDPOSITION, line);
            next = QPoint(int(editor_.SendScintilla(StEditor::SCI_POINTXFROMPOSITION, 0UL, end)) + 16,
                          int(editor_.SendScintilla(StEditor::SCI_POINTYFROMPOSITION, 0UL, end)) + 1);
            currentLine = line;
            shown.clear();
        }
        const QString name = nameOf(use).text.c_str();
        const LiveValues::Value value = live_.value(name);
        if (value.text.isEmpty() || shown.contains(name) || !editor_.SendScintilla(StEditor::SCI_GETLINEVISIBLE, line))
            continue;
        shown << name;
        valueFont.setStrikeOut(value.stale);
        painter.setFont(valueFont);
        // Padded, so that a changing value does not move its neighbours.
        const QString caption = (value.forced ? "F " : "") + labelOf(use) + " " +
                                value.text.rightJustified(value.text.contains('.') ? 9 : 5);
        const QRect box(next, QSize(painter.fontMetrics().horizontalAdvance(caption) + 10, editor_.textHeight(0) - 2));
        painter.setPen(Qt::NoPen);
        const bool on = value.text == "TRUE";
        const QColor ink = Theme::color(value.forced ? Theme::Role::Forced : Theme::Role::Secondary),
                     ground = Theme::color(Theme::Role::Surface);
        painter.setBrush(on ? ink : ground);
        painter.drawRoundedRect(box, 3, 3);
        painter.setPen(on ? ground : ink);
        painter.drawText(box, Qt::AlignCenter, caption);
        next.rx() += box.width() + 4;
        // Values beyond the right edge can be scrolled to.
        const int reach = next.x() + int(editor_.SendScintilla(StEditor::SCI_GETXOFFSET));
        if (next.x() > editor_.viewport()->width() && reach > editor_.scrollWidth()) editor_.setScrollWidth(reach);
    }
}

}  // namespace bumpless
