#pragma once

// The LEDs and buttons of a running station of kind mcu. These throw std::runtime_error for any other folder.

#include <array>
#include <string>

namespace bumpless::station {

struct Panel {
    std::array<bool, 2> leds;     ///< %QX0.0 and %QX0.1
    std::array<bool, 2> buttons;  ///< %IX0.0 and %IX0.1
};

Panel readPanel(const std::string& folder);

/// It stays so until it is set again or the board is reset.
void setButton(const std::string& folder, std::size_t button, bool pressed);

}  // namespace bumpless::station
