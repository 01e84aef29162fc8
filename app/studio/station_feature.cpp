#include "app/studio/features.h"

namespace bumpless {

void addStationFeature(Shell&) {}

}  // namespace bumpless
