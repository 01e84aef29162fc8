#include "runtime/core/state/snapshot.h"

#include "runtime/core/protocol/fields.h"
#include "runtime/core/state/checked_file.h"

namespace bumpless::state {
namespace {

constexpr std::string_view kSnapshotKind = "BLSNAPSH";
constexpr std::uint32_t kSnapshotFormat = 1;

struct SnapshotFields {
    protocol::Bytes image, previous;
    std::string retained;
};

void describe(auto& visit, SnapshotFields& fields) {
    visit(1, fields.image);
    visit(2, fields.previous);
    visit(3, fields.retained);
}

}  // namespace

std::string Snapshot::encode() const {
    return makeCheckedFile(kSnapshotKind, kSnapshotFormat,
                           protocol::FieldWriter::write(SnapshotFields{image, previous, retained.encode()}));
}

std::optional<Snapshot> Snapshot::decode(std::string_view file, Message& problem) {
    const CheckedFile checked = openCheckedFile(kSnapshotKind, kSnapshotFormat, file);
    SnapshotFields fields;
    if (checked.flaw != CheckedFile::Flaw::None || !protocol::FieldReader::read(checked.fields, fields)) {
        problem = checked.flaw == CheckedFile::Flaw::OtherFormat ? msg("it was written by a newer version of Bumpless")
                                                                 : msg("it is damaged");
        return std::nullopt;
    }
    auto retained = RetainedData::decode(fields.retained, &problem);
    if (!retained) return std::nullopt;
    return Snapshot{std::move(fields.image), std::move(fields.previous), std::move(*retained)};
}

}  // namespace bumpless::state
