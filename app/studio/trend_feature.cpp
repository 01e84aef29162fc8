#include "app/studio/features.h"

namespace bumpless {

void addTrendFeature(Shell&) {}

}  // namespace bumpless
