#include "app/studio/features.h"

namespace bumpless {

void addUpgradeFeature(Shell&) {}

}  // namespace bumpless
