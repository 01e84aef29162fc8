#include <cstring>
#include <stdexcept>

#include "runtime/linux/boot/api/package.h"
#include "runtime/linux/boot/api/records.h"
#include "runtime/linux/boot/api/signing.h"
#include "tests/fuzz/target.h"

namespace bumpless::test {
namespace {

constexpr std::size_t kManifestSizeAt = 12, kManifestAt = 16, kSignatureSize = 64, kSignerTag = 2;

const std::string& key() {
    static const std::string kKey = boot::makeSigningKey();
    return kKey;
}

/// Anyone can sign, so what is read after the signature has been checked must stand bad input too.
std::string signedAnew(std::string_view package) {
    static const std::string kSigner = boot::publicKeyOf(key());
    std::uint32_t size = 0;
    if (package.size() >= kManifestAt) std::memcpy(&size, &package[kManifestSizeAt], sizeof size);
    if (package.size() < kManifestAt + size + kSignatureSize) return {};
    protocol::Bytes front(package.begin(), package.begin() + kManifestAt + size);
    protocol::appendField(front, {kSignerTag, true, 0, boot::asBytes(kSigner)});
    const auto grown = std::uint32_t(front.size() - kManifestAt);
    std::memcpy(&front[kManifestSizeAt], &grown, sizeof grown);
    return std::string(asText(front)) + boot::sign(asText(front), key()) +
           std::string(package.substr(kManifestAt + size + kSignatureSize));
}

void open(std::string bytes) {
    try {
        const boot::Package package(std::move(bytes));
        require(boot::sha256(package.executable()) == package.software().sha256, "the executable is the signed one");
    } catch (const std::runtime_error& refusal) {
        require(*refusal.what() != '\0', "a refusal has a cause");
    }
}

}  // namespace

void fuzz(std::span<const std::uint8_t> input) {
    const std::string_view text = asText(input);
    open(std::string(text));
    open(signedAnew(text));
    if (!boot::architectureOf(text)) return;
    const boot::Package made(boot::makePackage(boot::describeExecutable(text, "1.0"), text, key()));
    require(made.executable() == text, "a package gives back its executable");
}

}  // namespace bumpless::test
