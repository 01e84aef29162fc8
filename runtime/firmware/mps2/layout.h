#pragma once

#include <cstddef>
#include <cstdint>

/// The MPS2 has no flash that a program can write, so its external RAM stands in. The emulator keeps that in a file,
/// through which the host also sees the LEDs and works the buttons: QEMU has no way to press them.
namespace bumpless::board::mps2 {

inline constexpr std::size_t kExternalRamSize = 16 << 20;

struct Panel {
    std::uint8_t leds;
    std::uint8_t buttons[2];  ///< Not zero while it is pressed.
};

inline constexpr unsigned kLeds = 2;

inline constexpr std::size_t kPanelAt = 0;
inline constexpr std::size_t kResetNoteAt = 256, kResetNoteSize = 64;
inline constexpr std::size_t kBackupAt = 64 << 10, kBackupSize = 64 << 10;
inline constexpr std::size_t kFlashAt = 1 << 20, kFlashSize = 3 << 20;

}  // namespace bumpless::board::mps2
