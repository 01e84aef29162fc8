#pragma once

// Frames over a serial line, which may drop, change and add bytes. A frame crosses in packets. The client sends one
// at a time, and sends it again until the controller replies; the controller never speaks unasked.

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

namespace bumpless::protocol {

inline constexpr std::uint32_t kDefaultBaud = 115'200;
inline constexpr std::size_t kPacketData = 256;
/// The parts of a download, which the smallest controller must be able to take.
inline constexpr std::uint32_t kSerialImagePartSize = 2048;

struct Packet {
    enum class Kind : std::uint8_t {
        Request = 1,   ///< From the client: a piece of its frame.
        Fetch = 2,     ///< From the client: asks for the piece of the answer at `offset`.
        Received = 3,  ///< The request has arrived up to `offset`.
        Answer = 4,    ///< A piece of the answer. The first is the reply to the request's last piece.
        Unknown = 5,   ///< The exchange is not the one under way, as after a reset.
    };

    Kind kind = Kind::Request;
    std::uint32_t client = 0, exchange = 0;  ///< A random number, and a count of that client's requests.
    std::uint32_t size = 0, offset = 0;      ///< Of the whole frame, and of the data in it.
    std::int64_t calendar = 0;               ///< From the client: milliseconds since 1970, UTC.
    std::vector<std::uint8_t> data = {};

    bool sameExchange(const Packet& other) const { return client == other.client && exchange == other.exchange; }
    /// Takes the piece of the frame that begins at `from`.
    void carry(std::span<const std::uint8_t> frame, std::uint32_t from);
};

/// With its checksum, between two zeros, and with no zero inside.
std::vector<std::uint8_t> toLine(const Packet& packet);

/// Finds the whole packets among the bytes from a line. Damage costs only the packets that it touches.
class PacketReader {
public:
    std::optional<Packet> take(std::uint8_t byte);
    std::uint32_t damaged() const { return damaged_; }

private:
    std::vector<std::uint8_t> stuffed_;
    std::uint32_t damaged_ = 0;
};

/// The controller's side. It has each request carried out once, however often its packets come.
class Responder {
public:
    class Service {
    public:
        /// `request` is a frame. Of one that is larger than the limit it is only the beginning.
        virtual std::vector<std::uint8_t> serve(std::uint32_t client, std::span<const std::uint8_t> request) = 0;

    protected:
        ~Service() = default;
    };

    Responder(Service& service, std::size_t requestLimit) : service_(service), limit_(requestLimit) {}

    std::optional<Packet> reply(const Packet& packet);

private:
    void receive(const Packet& packet);

    Service& service_;
    const std::size_t limit_;
    std::optional<Packet> first_;  // of the exchange under way
    std::vector<std::uint8_t> request_;
    std::optional<std::vector<std::uint8_t>> answer_;
};

}  // namespace bumpless::protocol
