#include "app/studio/project/search_pane.h"

#include <QCheckBox>
#include <QLineEdit>
#include <QPushButton>
#include <QVBoxLayout>
#include <set>

#include "editors/document/responsive.h"
#include "monitor/views/notice.h"
#include "resources/theme/hint.h"

namespace bumpless {

SearchPane::SearchPane(Workspace& workspace)
    : workspace_(workspace),
      fields_(this),
      outcome_(new Notice(Theme::Role::Secondary)),
      results_(new PlaceList(workspace)) {
    auto *options = new QHBoxLayout, *acts = new QHBoxLayout;
    for (QAction* option : {fields_.sameCase, fields_.wholeWords, fields_.pattern}) {
        auto* box = new QCheckBox(option->text());
        box->setToolTip(option->toolTip());
        options->addWidget(box);
        connect(box, &QCheckBox::toggled, option, &QAction::setChecked);
        connect(box, &QCheckBox::toggled, this, &SearchPane::list);
    }
    const auto addButton = [this](QBoxLayout* row, const QString& text, const std::function<void()>& act) {
        auto* button = new QPushButton(text);
        connect(button, &QPushButton::clicked, this, act);
        row->addWidget(button);
    };
    addButton(options, tr("Find all"), [this] { list(); });
    addButton(acts, tr("Replace selected"), [this] { replace(true); });
    addButton(acts, tr("Replace all"), [this] { replace(false); });
    connect(fields_.sought, &QLineEdit::returnPressed, this, &SearchPane::list);
    results_->setHeaderHidden(true);
    results_->setUniformRowHeights(true);
    results_->setSelectionMode(QAbstractItemView::ExtendedSelection);
    hintWhenEmpty(results_, tr("Type above and press Enter to search all texts and diagrams."));
    outcome_->hide();

    auto* form = new QVBoxLayout;
    form->setContentsMargins(4, 4, 4, 4);
    form->setSpacing(4);
    form->addWidget(fields_.sought);
    form->addLayout(options);
    form->addWidget(fields_.replacement);
    form->addLayout(acts);
    form->addWidget(outcome_);
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins({});
    column->setSpacing(0);
    column->addLayout(form);
    column->addWidget(results_, 1);
    setTabOrder(fields_.sought, fields_.replacement);
    setTabOrder(fields_.replacement, results_);
}

void SearchPane::open(const QString& sought) {
    if (!sought.isEmpty() && !sought.contains('\n')) fields_.sought->setText(sought);
    fields_.sought->selectAll();
    fields_.sought->setFocus();
}

std::optional<std::vector<Search::Match>> SearchPane::findMatches() try {
    constexpr std::size_t kMostMatches = 1'000'000;
    outcome_->setVisible(!fields_.sought->text().isEmpty());
    if (fields_.sought->text().isEmpty()) return std::nullopt;
    const Search search(fields_.query());
    std::vector<Search::Match> all;
    stayingResponsive([&] {
        const std::vector<SourceFile>& files = workspace_.files();
        for (std::uint32_t file = 0; file < files.size() && all.size() <= kMostMatches; ++file)
            std::ranges::move(search.matchesIn(files[file], file), std::back_inserter(all));
    });
    if (all.size() > kMostMatches) throw std::runtime_error(tr("There are more than a million matches.").toStdString());
    return all;
} catch (const std::runtime_error& error) {
    outcome_->setText(error.what());
    return std::nullopt;
}

void SearchPane::list() {
    constexpr std::size_t kMostListed = 1000;
    const auto matches = findMatches();
    results_->removeRows();
    if (!matches) return;
    std::map<std::uint32_t, QTreeWidgetItem*> files;
    PositionFinder finder(workspace_.files());
    for (const auto& [edit, line] : std::span(*matches).first(std::min(matches->size(), kMostListed))) {
        const Span place = edit.span;
        QTreeWidgetItem*& group = files[place.file];
        if (!group) group = results_->addRow(nullptr, {workspace_.relativePath(place.file)});
        const QString number = hasExtension(workspace_.files()[place.file].path, ".xml")
                                   ? QString()
                                   : QString::number(finder.at(place.file, place.begin).line) + ": ";
        results_->addRow(group, {number + line}, place)->setToolTip(0, "<tt>" + line.toHtmlEscaped() + "</tt>");
    }
    results_->expandAll();
    outcome_->setText(matches->empty() ? tr("Not found")
                      : matches->size() > kMostListed
                          ? tr("Matches: %1. The first %2 are listed.").arg(matches->size()).arg(kMostListed)
                          : tr("Matches: %1. Files: %2.").arg(matches->size()).arg(files.size()));
}

void SearchPane::replace(bool onlySelected) {
    std::set<Span> selected;
    for (const QTreeWidgetItem* row : results_->selectedItems()) {
        if (const auto place = results_->placeOf(row)) selected.insert(*place);
        for (int child = 0; child < row->childCount(); ++child)
            selected.insert(results_->placeOf(row->child(child)).value());
    }
    // The list may be older than the texts, so they are searched again.
    const auto matches = findMatches();
    if (!matches) return;
    std::map<std::uint32_t, rewrite::Edits> byFile;
    std::size_t count = 0;
    rewrite::Edits edits;
    stayingResponsive([&] {
        for (const Search::Match& match : *matches)
            if (!onlySelected || selected.contains(match.edit.span)) byFile[match.edit.span.file].push_back(match.edit);
        for (const auto& [file, own] : byFile) {
            const std::string& text = workspace_.files()[file].text;
            edits.push_back(rewrite::difference(file, text, rewrite::applied(text, own)));
            count += own.size();
        }
    });
    workspace_.applyUnchecked(tr("Replace"), std::move(edits));
    list();
    outcome_->setText(tr("Replaced: %1. Files: %2.").arg(count).arg(byFile.size()));
}

}  // namespace bumpless
