#include "app/local_station/mcu/mcu_panel.h"

#include <fcntl.h>
#include <unistd.h>

#include <cstddef>

#include "app/local_station/mcu/mcu_emulator.h"
#include "app/local_station/station.h"
#include "app/local_station/units.h"
#include "runtime/core/message_error.h"
#include "runtime/firmware/mps2/layout.h"

namespace bumpless::station {
namespace {

namespace mps2 = board::mps2;

os::Descriptor openMemory(const std::string& folder) {
    if (kindOf(folder) != Kind::Mcu) {
        throw MessageError(msg("%1 is not a station of kind mcu, so it has no LEDs or buttons", folder));
    }
    if (!isRunning(folder)) throw MessageError(msg("the station %1 is not running", folder));
    return os::Descriptor::open(boardMemory(unitsOf(folder).at(0)), O_RDWR);
}

}  // namespace

Panel readPanel(const std::string& folder) {
    mps2::Panel panel{};
    if (::pread(openMemory(folder).get(), &panel, sizeof panel, mps2::kPanelAt) != sizeof panel) {
        os::throwSystemError(msg("cannot read the panel of %1", folder));
    }
    return {{(panel.leds & 1) != 0, (panel.leds & 2) != 0}, {panel.buttons[0] != 0, panel.buttons[1] != 0}};
}

void setButton(const std::string& folder, std::size_t button, bool pressed) {
    if (button >= Panel().buttons.size()) throw MessageError(msg("the board has buttons 0 and 1"));
    if (::pwrite(openMemory(folder).get(), &pressed, 1, mps2::kPanelAt + offsetof(mps2::Panel, buttons) + button) !=
        1) {
        os::throwSystemError(msg("cannot work the panel of %1", folder));
    }
}

}  // namespace bumpless::station
