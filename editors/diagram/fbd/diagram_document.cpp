#include "editors/diagram/fbd/diagram_document.h"

#include "compiler/graphical/fbd/arrange.h"
#include "compiler/tooling/assist/blocks.h"
#include "compiler/tooling/assist/scope.h"
#include "editors/document/responsive.h"
#include "resources/translations/translated.h"
#include "runtime/core/message_error.h"

namespace bumpless {

namespace {

/// Then the wires keep their routes.
bool looksAlike(const fbd::Diagram& first, const fbd::Diagram& second) {
    const auto samePins = [](const fbd::Pin& a, const fbd::Pin& b) { return a.y == b.y && a.sources == b.sources; };
    return std::ranges::equal(first.nodes, second.nodes, [&](const fbd::Node& a, const fbd::Node& b) {
        return std::tie(a.id, a.at, a.width, a.height) == std::tie(b.id, b.at, b.width, b.height) &&
               std::ranges::equal(a.inputs, b.inputs, samePins) && std::ranges::equal(a.outputs, b.outputs, samePins);
    });
}

/// All but the wires and the problems.
std::shared_ptr<DiagramState> stateOf(plcopen::Sheet sheet, fbd::Diagram diagram,
                                      const std::shared_ptr<const Analysis>& analysis) {
    static const auto kLibraryAlone = analyse({});
    const std::shared_ptr<DiagramState> state(new DiagramState, [](DiagramState* old) {
        if (old->analysis.use_count() == 1) releaseInBackground(std::move(old->analysis));
        delete old;
    });
    state->sheet = std::move(sheet);
    state->diagram = std::move(diagram);
    state->analysis = analysis ? analysis : kLibraryAlone;
    state->pou = assist::findPou(state->analysis->model, state->sheet.pou);
    const bool unplaced = fbd::lacksPositions(state->diagram);
    state->outdated = assist::followInterfaces(state->diagram, state->analysis->model);
    if (unplaced) fbd::arrange(state->diagram);
    state->order = fbd::executionOrder(state->diagram);
    state->ranks = fbd::ranksOf(state->order);
    return state;
}

}  // namespace

std::vector<std::shared_ptr<const DiagramState>> diagramsOf(const SourceFile& file, std::uint32_t index,
                                                            const std::shared_ptr<const Analysis>& analysis) {
    std::vector<std::shared_ptr<const DiagramState>> all;
    for (const plcopen::Sheet& sheet : plcopen::sheetsOf(file.text, index)) {
        const auto state = stateOf(sheet, plcopen::loadDiagram(file.text, index, all.size()), analysis);
        state->wires = fbd::routeAll(state->diagram);
        all.push_back(state);
    }
    return all;
}

fbd::Pin* PinRef::in(fbd::Diagram& diagram) const {
    fbd::Node* owner = diagram.find(node);
    std::vector<fbd::Pin>* side = !owner ? nullptr : output ? &owner->outputs : &owner->inputs;
    return side && index < side->size() ? &(*side)[index] : nullptr;
}

DiagramDocument::DiagramDocument(Workspace& workspace, std::uint32_t file, std::size_t sheet, QObject* parent)
    : QObject(parent), workspace_(workspace), file_(file), sheetNumber_(sheet) {
    reload();
    connect(&workspace, &Workspace::edited, this, [this](const rewrite::Edit& edit) {
        // One undo step may bring many edits, so the file is read when they are over.
        if (edit.span.file == file_ && !std::exchange(textChanged_, true))
            QMetaObject::invokeMethod(
                this,
                [this] {
                    if (textChanged_) refresh();
                },
                Qt::QueuedConnection);
    });
    connect(&workspace, &Workspace::analysed, this, [this] {
        analysisChanged_ = true;
        // Each at a time of its own. Never would keep the old analysis, which is large.
        constexpr int kQuietMs = 2000, kTurnMs = 20, kTurns = 101;
        if (!inSight_) return catchUp_.start(kQuietMs + int(file_ + sheetNumber_) % kTurns * kTurnMs);
        refresh();
    });
    catchUp_.setSingleShot(true);
    connect(&catchUp_, &QTimer::timeout, this, &DiagramDocument::state);
}

const plcopen::Sheet& DiagramDocument::sheet() {
    if (textChanged_) refresh();
    return sheet_;
}

void DiagramDocument::setInSight(bool inSight) {
    inSight_ = inSight;
    if (inSight) state();
}

void DiagramDocument::reload() {
    if (textChanged_) stored_ = plcopen::loadDiagram(workspace_.files()[file_].text, file_, sheetNumber_, &sheet_);
    textChanged_ = analysisChanged_ = false;
    auto next = stateOf(sheet_, stored_, workspace_.lastAnalysis());
    next->wires = state_ && looksAlike(state_->diagram, next->diagram) ? state_->wires : fbd::routeAll(next->diagram);
    if (workspace_.analysis())
        std::ranges::copy_if(next->analysis->diagnostics, std::back_inserter(next->problems),
                             [this](const Diagnostic& problem) { return sheet_.span.holds(problem.span); });
    state_ = std::move(next);
}

void DiagramDocument::refresh() {
    try {
        reload();
        Q_EMIT changed();
    } catch (const std::runtime_error&) {
        Q_EMIT vanished();
    }
}

std::shared_ptr<const DiagramState> DiagramDocument::state() {
    if (textChanged_ || analysisChanged_) refresh();
    return state_;
}

bool DiagramDocument::commit(const QString& title, const std::function<std::string(fbd::Diagram&)>& change) {
    try {
        fbd::Diagram diagram = state()->diagram;
        const std::string base = change(diagram);
        const std::string after = plcopen::withDiagram(base, sheetNumber_, diagram);
        const std::string& before = workspace_.files()[file_].text;
        if (after != before) workspace_.applyUnchecked(title, {rewrite::difference(file_, before, after)});
    } catch (const std::runtime_error& error) {
        Q_EMIT refused(translated(messageOf(error)));
        return false;
    }
    refresh();
    return true;
}

bool DiagramDocument::edit(const QString& title, const std::function<void(fbd::Diagram&)>& change) {
    return commit(title, [&](fbd::Diagram& diagram) {
        change(diagram);
        return workspace_.files()[file_].text;
    });
}

bool DiagramDocument::editAndDeclare(const QString& title,
                                     const std::function<void(fbd::Diagram&, rewrite::Declarations&)>& change) {
    return commit(title, [&](fbd::Diagram& diagram) {
        rewrite::Declarations draft(workspace_.sources(), sheet_.pou);
        change(diagram, draft);
        return draft.textOf(file_);
    });
}

}  // namespace bumpless
