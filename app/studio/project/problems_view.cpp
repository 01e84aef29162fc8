#include "app/studio/project/problems_view.h"

namespace bumpless {

ProblemsView::ProblemsView(Workspace& workspace) : PlaceList(workspace) {
    setHeaderLabels({tr("Problem"), tr("Code"), tr("Place")});
    wrapFirstColumn();
    connect(&workspace, &Workspace::problemsFound, this, &ProblemsView::list);
}

void ProblemsView::list() {
    // Wrapping the text of a row takes long.
    constexpr std::size_t kMostListed = 200;
    removeRows();
    const std::vector<Diagnostic>& problems = *workspace().problems();
    PositionFinder finder(workspace().files());
    std::size_t listed = 0;
    for (const Severity severity : {Severity::Error, Severity::Warning})
        for (const Diagnostic& problem : problems)
            if (problem.severity == severity && listed++ < kMostListed) addProblem(problem, finder);
    if (problems.empty()) addRow(nullptr, {tr("No problems. The project is checked as you type.")})->setDisabled(true);
    if (problems.size() > kMostListed)
        addRow(nullptr, {tr("%1 more are listed as these are mended.").arg(problems.size() - kMostListed)})
            ->setDisabled(true);
}

}  // namespace bumpless
