#include "compiler/project/json/value.h"

#include <algorithm>
#include <cmath>

namespace bumpless::settings {
namespace {

template <class Content>
const Content& contentOr(const Content* content) {
    static const Content kEmpty;
    return content ? *content : kEmpty;
}

bool hasAllOf(const Value& object, const Value& other) {
    return std::ranges::all_of(other.members(), [&](const Member& each) { return object.find(each.key) != nullptr; });
}

}  // namespace

Value::Value() = default;
Value::Value(const Value& other) = default;
Value::Value(Value&& other) noexcept = default;
Value& Value::operator=(const Value& other) = default;
Value& Value::operator=(Value&& other) noexcept = default;
Value::~Value() = default;

Value::Value(Number number) : data_(number) {}
Value::Value(std::string text) : data_(std::move(text)) {}
Value::Value(std::string_view text) : data_(std::string(text)) {}
Value::Value(const char* text) : data_(std::string(text)) {}
Value::Value(List items) : data_(std::move(items)) {}
Value::Value(Object members) : data_(std::move(members)) {}

Value::Number Value::numberOf(double number) {
    return {number, !std::signbit(number) && number == std::floor(number) && number < 0x1p64};
}

const std::string& Value::text() const { return contentOr(std::get_if<std::string>(&data_)); }
const List& Value::items() const { return contentOr(std::get_if<List>(&data_)); }
const Object& Value::members() const { return contentOr(std::get_if<Object>(&data_)); }

const Member* Value::find(std::string_view key) const {
    const auto found = std::ranges::find(members().rbegin(), members().rend(), key, &Member::key);
    return found == members().rend() ? nullptr : &*found;
}

const Value& Value::operator[](std::string_view key) const {
    const Member* member = find(key);
    return contentOr(member ? &member->value : nullptr);
}

bool Value::operator==(const Value& other) const {
    const auto agrees = [&](const Member& each) { return find(each.key) != &each || each.value == other[each.key]; };
    return data_.index() == other.data_.index() && flag() == other.flag() && number() == other.number() &&
           text() == other.text() && items() == other.items() && hasAllOf(*this, other) && hasAllOf(other, *this) &&
           std::ranges::all_of(members(), agrees);
}

}  // namespace bumpless::settings
