#include "app/studio/project/import_report.h"

#include <QLineEdit>
#include <QVBoxLayout>

#include "app/studio/project/editor_tabs.h"
#include "app/studio/project/place_list.h"
#include "monitor/views/notice.h"
#include "resources/theme/hint.h"
#include "resources/theme/icons.h"
#include "resources/translations/translated.h"

namespace bumpless {
namespace {

class ImportRows : public PlaceList {
public:
    explicit ImportRows(Workspace& workspace) : PlaceList(workspace) {
        setHeaderLabels({EditorTabs::tr("What came of it"), EditorTabs::tr("Code"), EditorTabs::tr("Place")});
        setFrameShape(NoFrame);
        wrapFirstColumn();
        hintWhenEmpty(this, EditorTabs::tr("The file had nothing to import."));
    }

    /// Returns how many there are.
    int addErrors(const Analysis& analysis) {
        PositionFinder finder(analysis.files);
        int count = 0;
        for (const Diagnostic& problem : analysis.diagnostics) {
            if (problem.severity != Severity::Error) continue;
            addProblem(problem, finder);
            ++count;
        }
        return count;
    }

    void addNote(const exchange::Note& note) {
        std::optional<Span> place;
        for (std::uint32_t file = 0; file < workspace().files().size(); ++file) {
            if (!workspace().files()[file].path.ends_with("/" + note.file)) continue;
            const std::vector<ast::Pou>& pous = workspace().tree(file).pous;
            place = pous.empty() ? Span{file, 0, 0} : pous.front().name.span;
        }
        addRow(nullptr, {translated(note.what), {}, note.file.c_str()}, place)
            ->setIcon(0, note.isWarning ? icon(Icon::Warning, Theme::Role::Warning)
                                        : icon(Icon::Import, Theme::Role::Secondary));
    }
};

}  // namespace

QWidget* makeImportReport(Workspace& workspace, EditorTabs& tabs, const std::vector<exchange::Note>& notes) {
    auto* rows = new ImportRows(workspace);
    const int errors = rows->addErrors(*workspace.currentAnalysis());
    for (const bool warnings : {true, false})
        for (const exchange::Note& note : notes)
            if (note.isWarning == warnings) rows->addNote(note);
    QObject::connect(rows, &PlaceList::placeChosen, &tabs, &EditorTabs::showPlace);

    const QString verdict = errors == 0 ? EditorTabs::tr("The project compiles.")
                                        : EditorTabs::tr("The project does not compile yet. Errors: %1.").arg(errors);
    auto* head = new QHBoxLayout;
    head->setContentsMargins(8, 4, 8, 4);
    head->addWidget(new Notice(errors == 0 ? Theme::Role::Text : Theme::Role::Fault,
                               verdict + " " + EditorTabs::tr("Double-click a row to go there.")),
                    1);
    head->addWidget(filterFieldOf(rows));
    auto* page = new QWidget;
    auto* column = new QVBoxLayout(page);
    column->setContentsMargins({});
    column->setSpacing(0);
    column->addLayout(head);
    column->addWidget(rows, 1);
    page->setFocusProxy(rows);
    return page;
}

}  // namespace bumpless
