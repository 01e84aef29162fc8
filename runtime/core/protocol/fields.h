#pragma once

#include <bit>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <type_traits>
#include <vector>

#include "runtime/core/message.h"

/// Tagged fields. A record lists its fields once, in a `describe(visit, record)` function beside its type,
/// and that list drives both writing and reading.
namespace bumpless::protocol {

/// Bounds the memory that decoding a list of tiny records can claim.
inline constexpr std::size_t kMaxListItems = 65536;

template <class T>
concept Number = std::is_integral_v<T> || std::is_enum_v<T> || std::is_same_v<T, double>;
template <class T>
concept Blob = std::is_same_v<T, std::string> || std::is_same_v<T, std::vector<std::uint8_t>>;
template <class T>
concept Optional = std::is_same_v<T, std::optional<typename T::value_type>>;
template <class T>
concept List = std::is_same_v<T, std::vector<typename T::value_type>> && !Blob<T>;

struct Field {
    std::uint64_t tag = 0;
    bool isBlob = false;
    std::uint64_t number = 0;
    std::span<const std::uint8_t> blob;
};

void appendField(std::vector<std::uint8_t>& out, const Field& field);

/// Removes the first field from `in`. Gives nothing if it is malformed.
std::optional<Field> takeField(std::span<const std::uint8_t>& in);

class FieldWriter {
public:
    template <class Record>
    static std::vector<std::uint8_t> write(const Record& record) {
        FieldWriter writer;
        describe(writer, const_cast<Record&>(record));  // shared with the reader; the writer changes nothing
        return std::move(writer.out_);
    }

    template <class T>
    void operator()(std::uint64_t tag, const T& value) {
        if constexpr (std::is_same_v<T, double>) {
            (*this)(tag, std::bit_cast<std::uint64_t>(value));
        } else if constexpr (Number<T>) {
            appendField(out_, {tag, false, static_cast<std::uint64_t>(value), {}});
        } else if constexpr (Blob<T>) {
            appendField(out_, {tag, true, 0, {reinterpret_cast<const std::uint8_t*>(value.data()), value.size()}});
        } else if constexpr (Optional<T>) {
            if (value) (*this)(tag, *value);
        } else if constexpr (List<T>) {
            for (const auto& item : value) (*this)(tag, item);
        } else {
            (*this)(tag, write(value));
        }
    }

    /// A message takes two fields: its English, and the parts that it was made from.
    void operator()(std::uint64_t englishTag, const Message& message, std::uint64_t partsTag);

private:
    std::vector<std::uint8_t> out_;
};

class FieldReader {
public:
    /// Skips unknown fields, and leaves absent ones as they are.
    template <class Record>
    static bool read(std::span<const std::uint8_t> in, Record& record, std::size_t listLimit = kMaxListItems) {
        while (!in.empty()) {
            const auto field = takeField(in);
            if (!field) return false;
            FieldReader reader(*field, listLimit);
            describe(reader, record);
            if (!reader.valid_) return false;
        }
        return true;
    }

    template <class T>
    void operator()(std::uint64_t tag, T& value) {
        if (tag == field_.tag) valid_ = assign(value);
    }

    void operator()(std::uint64_t englishTag, Message& message, std::uint64_t partsTag);

private:
    FieldReader(const Field& field, std::size_t listLimit) : field_(field), listLimit_(listLimit) {}

    template <class T>
    bool assign(T& value) const {
        if constexpr (std::is_same_v<T, double>) {
            value = std::bit_cast<double>(field_.number);
            return !field_.isBlob;
        } else if constexpr (Number<T>) {
            value = static_cast<T>(field_.number);
            return !field_.isBlob && static_cast<std::uint64_t>(value) == field_.number;
        } else if constexpr (Blob<T>) {
            value.assign(field_.blob.begin(), field_.blob.end());
            return field_.isBlob;
        } else if constexpr (Optional<T>) {
            return assign(value.emplace());
        } else if constexpr (List<T>) {
            return value.size() < listLimit_ && assign(value.emplace_back());
        } else {
            return field_.isBlob && read(field_.blob, value, listLimit_);
        }
    }

    Field field_;
    std::size_t listLimit_;
    bool valid_ = true;
};

}  // namespace bumpless::protocol
