#pragma once

#include "app/studio/project/place_list.h"
#include "editors/text/search_fields.h"

namespace bumpless {

class Notice;

/// Finds and replaces in all the sources of a project, diagrams and comments included.
class SearchPane : public QWidget {
    Q_OBJECT

public:
    explicit SearchPane(Workspace& workspace);

    /// Gives the focus to the field for what is sought, and puts the text in if it is part of one line.
    void open(const QString& sought);
    PlaceList& results() const { return *results_; }

private:
    /// Nothing, and a line that says why, if there can be no search.
    std::optional<std::vector<Search::Match>> findMatches();
    void list();
    void replace(bool onlySelected);

    Workspace& workspace_;
    SearchFields fields_;
    Notice* outcome_;
    PlaceList* results_;
};

}  // namespace bumpless
