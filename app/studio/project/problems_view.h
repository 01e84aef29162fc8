#pragma once

#include "app/studio/project/place_list.h"

namespace bumpless {

class ProblemsView : public PlaceList {
    Q_OBJECT

public:
    explicit ProblemsView(Workspace& workspace);

private:
    void list();
};

}  // namespace bumpless
