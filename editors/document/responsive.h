#pragma once

#include <functional>
#include <memory>

namespace bumpless {

/// Does slow work on another thread and returns when it is done, passing on what it throws. Meanwhile windows
/// repaint and live values move; keys and clicks wait, so that nothing edits what the work reads.
void stayingResponsive(const std::function<void()>& work);
/// Whether such work is under way. What a timer starts must not edit the project then either.
bool isStayingResponsive();

/// Between two steps of work that only this thread can do. Windows repaint; keys and clicks wait.
void letWindowsRepaint();

/// Makes the calling thread, which must be a worker of a pool of its own, give way to the one that draws.
void giveWayToWindows();

/// Lets go of something on another thread, because freeing a large project's data takes long.
void releaseInBackground(std::shared_ptr<const void> large);

}  // namespace bumpless
