#include "compiler/project/json/text.h"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

namespace bumpless::settings {
namespace {

using Library = nlohmann::json;

/// The library's events carry no positions, so its input notes how far it has read.
struct NotingIterator {
    using iterator_category = std::input_iterator_tag;
    using value_type = char;
    using difference_type = std::ptrdiff_t;
    using pointer = const char*;
    using reference = char;

    char operator*() const { return *at; }
    NotingIterator& operator++() {
        *reached = ++at;
        return *this;
    }
    bool operator==(const NotingIterator&) const = default;

    const char* at;
    const char** reached;
};

class TreeBuilder final : public nlohmann::json_sax<Library> {
public:
    explicit TreeBuilder(std::string_view text) : text_(text), reached_(text.data()) {}

    std::variant<Value, BadJson> build() && {
        nlohmann::json_sax<Library>* events = this;
        Library::sax_parse(NotingIterator{text_.data(), &reached_},
                           NotingIterator{text_.data() + text_.size(), &reached_}, events);
        return std::move(result_);
    }

private:
    struct Open {
        bool isObject;
        std::uint32_t begin;
        List items = {};
        Object members = {};
    };

    bool null() override { return scalar({}); }
    bool boolean(bool flag) override { return scalar(flag); }
    bool number_integer(std::int64_t number) override { return scalar(Value::Number{double(number), false}); }
    bool number_unsigned(std::uint64_t number) override { return scalar(Value::Number{double(number), true}); }
    bool number_float(double number, const std::string&) override { return scalar(Value::Number{number, false}); }
    bool string(std::string& text) override { return scalar(std::move(text)); }
    bool binary(binary_t&) override { return false; }  // text has none
    bool start_object(std::size_t) override { return open(true); }
    bool start_array(std::size_t) override { return open(false); }
    bool end_object() override { return close(std::move(open_.back().members)); }
    bool end_array() override { return close(std::move(open_.back().items)); }

    bool key(std::string& text) override {
        open_.back().members.push_back({std::move(text), {}, takeToken()});
        return true;
    }

    bool parse_error(std::size_t, const std::string&, const Library::exception& error) override {
        const std::string what = error.what();
        const bool hasPlace = dynamic_cast<const Library::parse_error*>(&error) != nullptr;
        result_ = BadJson{Message::verbatim(what.substr(what.find("] ") + 2)),
                          hasPlace ? std::nullopt : std::optional(takeToken())};
        return false;
    }

    /// Returns where the token that was just read begins, and sets `end_` to its end.
    std::uint32_t takeToken() {
        const std::size_t begin = text_.find_first_not_of(" \t\r\n,:\xEF\xBB\xBF", end_);
        // To find the end of a number, the library has read past it.
        const bool isNumber = text_[begin] == '-' || (text_[begin] >= '0' && text_[begin] <= '9');
        end_ = std::uint32_t(isNumber ? std::min(text_.find_first_not_of("+-.0123456789eE", begin), text_.size())
                                      : std::size_t(reached_ - text_.data()));
        return std::uint32_t(begin);
    }

    bool mayNest(std::uint32_t begin) {
        if (open_.size() <= kMostNesting) return true;
        result_ = BadJson{msg("values are nested deeper than the limit of %1 levels", kMostNesting), begin};
        return false;
    }

    bool scalar(Value value) {
        const std::uint32_t begin = takeToken();
        return mayNest(begin) && add(std::move(value), begin);
    }

    bool open(bool isObject) {
        const std::uint32_t begin = takeToken();
        if (!mayNest(begin)) return false;
        open_.push_back({isObject, begin});
        return true;
    }

    bool close(Value value) {
        const std::uint32_t begin = open_.back().begin;
        open_.pop_back();
        takeToken();
        return add(std::move(value), begin);
    }

    bool add(Value value, std::uint32_t begin) {
        value.begin = begin;
        value.end = end_;
        if (open_.empty()) {
            result_ = std::move(value);
        } else if (open_.back().isObject) {
            open_.back().members.back().value = std::move(value);
        } else {
            open_.back().items.push_back(std::move(value));
        }
        return true;
    }

    std::string_view text_;
    const char* reached_;
    std::uint32_t end_ = 0;
    std::vector<Open> open_;
    std::variant<Value, BadJson> result_;
};

bool hasParts(const Value& value) { return value.isList() || value.isObject(); }

std::string scalarText(const Value& value) {
    if (value.isText()) return Library(value.text()).dump(-1, ' ', false, Library::error_handler_t::replace);
    if (value.isFlag()) return value.flag() ? "true" : "false";
    if (value.isNull()) return "null";
    const double number = value.number();
    const bool isWhole = number == std::floor(number) && std::abs(number) < 0x1p63;
    return isWhole ? std::to_string(std::int64_t(number)) : Library(number).dump();
}

std::string bracketed(const Value& value, const std::string& first, const std::string& between, const std::string& last,
                      auto textOf) {
    std::string parts;
    const auto add = [&](const std::string& part) { parts += (parts.empty() ? first : between) + part; };
    for (const Value& item : value.items()) add(textOf(item));
    for (const Member& member : value.members()) add(scalarText(member.key) + ": " + textOf(member.value));
    if (!parts.empty()) parts += last;
    return value.isList() ? "[" + parts + "]" : "{" + parts + "}";
}

}  // namespace

std::variant<Value, BadJson> parseJson(std::string_view text) { return TreeBuilder(text).build(); }

std::string toLine(const Value& value) {
    return hasParts(value) ? bracketed(value, "", ", ", "", toLine) : scalarText(value);
}

std::string toLines(const Value& value, const std::string& margin, const std::string& step) {
    if (!hasParts(value)) return scalarText(value);
    const std::string inner = margin + step;
    return bracketed(value, "\n" + inner, ",\n" + inner, "\n" + margin,
                     [&](const Value& part) { return isFlat(part) ? toLine(part) : toLines(part, inner, step); });
}

bool isFlat(const Value& value) {
    return std::ranges::none_of(value.items(), hasParts) &&
           std::ranges::none_of(value.members(), hasParts, &Member::value);
}

}  // namespace bumpless::settings
