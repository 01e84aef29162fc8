#pragma once

#include <filesystem>

#include "app/local_station/guest/remark.h"
#include "runtime/linux/unit/folder.h"

namespace bumpless::guest {

/// QEMU, the disk formatter and our image. Guests run if none is Missing.
Remarks checkParts(const std::filesystem::path& programs);

/// What decides how well they keep time here.
Remarks checkHost();

/// Whether the image has the third real-time measure.
Remark checkKernel(const std::filesystem::path& image);

Remark describeHeartbeat(const unit::PairSettings& pair);

}  // namespace bumpless::guest
