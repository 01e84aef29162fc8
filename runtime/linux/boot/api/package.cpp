#include "runtime/linux/boot/api/package.h"

#include <algorithm>
#include <array>
#include <cstring>

#include "runtime/core/message_error.h"
#include "runtime/linux/boot/api/records.h"
#include "runtime/linux/boot/api/signing.h"

namespace bumpless::boot {
namespace {

// The file is a header, the manifest, a signature of those two, and the executable.
struct Header {
    std::array<char, 8> magic{'B', 'U', 'M', 'P', 'P', 'A', 'C', 'K'};
    std::uint32_t format = 1;
    std::uint32_t manifestSize = 0;
};
constexpr std::size_t kLongestVersion = 40, kLongestNotes = 64 << 10;

struct Manifest {
    Software software;
    std::string signer;
};

void describe(auto& visit, Manifest& manifest) {
    visit(1, manifest.software);
    visit(2, manifest.signer);
}

void checkDescription(const Software& software) {
    const auto plain = [](unsigned char c) {
        return std::isalnum(c) != 0 || std::string_view(".+-_~").find(c) != std::string_view::npos;
    };
    if (software.version.empty() || software.version.size() > kLongestVersion ||
        !std::ranges::all_of(software.version, plain)) {
        throw MessageError(msg("a version has 1 to 40 letters, digits or any of . + - _ ~"));
    }
    if (software.notes.size() > kLongestNotes) throw MessageError(msg("release notes can have 64 KiB at most"));
    if (software.size > kMaxPackageSize - 2 * kLongestNotes)
        throw MessageError(msg("a package can have 256 MiB at most"));
}

}  // namespace

Software describeExecutable(std::string_view executable, const std::string& version, const std::string& notes) {
    const auto architecture = architectureOf(executable);
    if (!architecture) throw MessageError(msg("it is not a Linux executable"));
    Software software{
        version, sha256(executable), executable.size(), *architecture, formatsIn(executable).value_or(ownFormats()),
        notes};
    checkDescription(software);
    return software;
}

std::string makePackage(const Software& software, std::string_view executable, const std::string& privateKey) {
    const protocol::Bytes manifest = pack(Manifest{software, publicKeyOf(privateKey)});
    const Header header{.manifestSize = static_cast<std::uint32_t>(manifest.size())};
    std::string bytes(reinterpret_cast<const char*>(&header), sizeof header);
    bytes.append(manifest.begin(), manifest.end());
    bytes += sign(bytes, privateKey);
    return bytes += executable;
}

Package::Package(std::string bytes) : bytes_(std::move(bytes)) {
    const auto cutShort = [] { throw MessageError(msg("the package is cut short")); };
    const Header expected;
    Header header;
    if (!bytes_.starts_with(std::string_view(expected.magic.data(), expected.magic.size()))) {
        throw MessageError(msg("this is not a system software package"));
    }
    if (bytes_.size() < sizeof header) cutShort();
    std::memcpy(&header, bytes_.data(), sizeof header);
    if (header.format != expected.format) {
        throw MessageError(msg("the package has format %1, which this version cannot read", header.format));
    }
    const std::size_t signedSize = sizeof header + header.manifestSize;
    if (bytes_.size() < signedSize + kSignatureSize) cutShort();

    const std::string_view whole = bytes_, payload = whole.substr(signedSize + kSignatureSize);
    Manifest manifest;
    if (!protocol::FieldReader::read(asBytes(whole.substr(sizeof header, header.manifestSize)), manifest) ||
        !verify(whole.substr(0, signedSize), whole.substr(signedSize, kSignatureSize), manifest.signer)) {
        throw MessageError(msg("the package is damaged: its signature does not fit its description"));
    }
    if (payload.size() < manifest.software.size) cutShort();
    if (payload.size() != manifest.software.size || sha256(payload) != manifest.software.sha256) {
        throw MessageError(msg("the package is damaged: its executable is not the one that was signed"));
    }
    checkDescription(manifest.software);
    software_ = std::move(manifest.software);
    signer_ = std::move(manifest.signer);
}

bool Package::signedByOneOf(std::span<const std::string> publicKeys) const {
    return std::ranges::find(publicKeys, signer_) != publicKeys.end();
}

}  // namespace bumpless::boot
