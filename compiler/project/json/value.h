#pragma once

#include <concepts>
#include <cstdint>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace bumpless::settings {

class Value;
struct Member;
using List = std::vector<Value>;
/// In the order of the text. Of two members with one key, the later counts.
using Object = std::vector<Member>;

/// A JSON value. One that was read from a text knows where it stands there.
class Value {
public:
    struct Number {
        double value = 0;
        bool natural = false;  ///< Written in digits alone: no sign, point or exponent.
    };

    /// Null.
    Value();
    // These are defined where Member is complete.
    Value(const Value& other);
    Value(Value&& other) noexcept;
    Value& operator=(const Value& other);
    Value& operator=(Value&& other) noexcept;
    ~Value();

    // Implicit, so that a value can be written as in JSON: Object{{"port", 502}}.
    Value(std::same_as<bool> auto flag) : data_(flag) {}
    template <class Arithmetic>
        requires(std::is_arithmetic_v<Arithmetic> && !std::same_as<Arithmetic, bool>)
    Value(Arithmetic number) : Value(numberOf(static_cast<double>(number))) {}
    Value(Number number);
    Value(std::string text);
    Value(std::string_view text);
    Value(const char* text);
    Value(List items);
    Value(Object members);

    bool isNull() const { return data_.index() == 0; }
    bool isFlag() const { return std::holds_alternative<bool>(data_); }
    bool isNumber() const { return std::holds_alternative<Number>(data_); }
    bool isNatural() const { return isNumber() && std::get<Number>(data_).natural; }
    bool isText() const { return std::holds_alternative<std::string>(data_); }
    bool isList() const { return std::holds_alternative<List>(data_); }
    bool isObject() const { return std::holds_alternative<Object>(data_); }

    // Each of these gives false, 0 or nothing for a value of another kind.
    bool flag() const { return isFlag() && std::get<bool>(data_); }
    double number() const { return isNumber() ? std::get<Number>(data_).value : 0; }
    const std::string& text() const;
    const List& items() const;
    const Object& members() const;

    const Member* find(std::string_view key) const;
    /// Null if there is no such member.
    const Value& operator[](std::string_view key) const;

    /// By meaning: neither the order of keys nor the spelling of numbers matters.
    bool operator==(const Value& other) const;

    std::uint32_t begin = 0, end = 0;  ///< Offsets in the text.

private:
    static Number numberOf(double number);

    std::variant<std::monostate, bool, Number, std::string, List, Object> data_;
};

struct Member {
    std::string key;
    Value value;
    std::uint32_t begin = 0;  ///< Of the key.
};

}  // namespace bumpless::settings
