#include "tests/support/stations/disk_load.h"

#include <fcntl.h>
#include <unistd.h>

#include "runtime/linux/os/files.h"

namespace bumpless::test {

std::jthread loadDisk(const std::string& path) {
    return std::jthread([path](const std::stop_token& stop) {
        const std::string block(1 << 20, 'x');
        while (!stop.stop_requested()) {
            const auto file = os::Descriptor::open(path, O_WRONLY | O_CREAT | O_TRUNC);
            for (int i = 0; i < 32 && write(file.get(), block.data(), block.size()) > 0; ++i) {
            }
            fsync(file.get());
        }
    });
}

}  // namespace bumpless::test
