#include "app/studio/features.h"

namespace bumpless {

void addIoFeature(Shell&) {}

}  // namespace bumpless
