#pragma once

#include "app/studio/project/place_list.h"
#include "compiler/tooling/assist/navigation.h"

namespace bumpless {

/// Where a name is declared, written and read, by core.
class ReferencesView : public PlaceList {
    Q_OBJECT

public:
    explicit ReferencesView(Workspace& workspace);

    void list(const Analysis& analysis, const assist::Symbol& symbol);
};

}  // namespace bumpless
