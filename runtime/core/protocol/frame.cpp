#include "runtime/core/protocol/frame.h"

namespace bumpless::protocol {

Header parseHeader(const HeaderBytes& bytes, std::uint32_t payloadLimit) {
    Header header{static_cast<FrameType>(bytes[3])};
    for (unsigned i = 0; i < 4; ++i) header.payloadSize |= std::uint32_t{bytes[4 + i]} << (8 * i);
    if (bytes[0] != 'B' || bytes[1] != 'L') {
        header.problem = phrase("the message is not in the Bumpless protocol");
    } else if (bytes[2] != kVersion) {
        header.problem = phrase("the two sides speak different versions of the protocol; update the older one");
    } else if (header.payloadSize > payloadLimit) {
        header.problem = phrase("the message is too large");
    }
    return header;
}

std::vector<std::uint8_t> serialize(const Frame& frame) {
    std::vector<std::uint8_t> bytes;
    bytes.reserve(sizeof(HeaderBytes) + frame.payload.size());
    bytes.assign({'B', 'L', kVersion, static_cast<std::uint8_t>(frame.type)});
    for (unsigned i = 0; i < 4; ++i) bytes.push_back(static_cast<std::uint8_t>(frame.payload.size() >> (8 * i)));
    bytes.insert(bytes.end(), frame.payload.begin(), frame.payload.end());
    return bytes;
}

}  // namespace bumpless::protocol
