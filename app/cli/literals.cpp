#include "app/cli/literals.h"

#include <iostream>
#include <nlohmann/json.hpp>

#include "app/cli/command.h"
#include "compiler/backend/symbols/values.h"
#include "compiler/syntax/source.h"
#include "monitor/historian/archive/csv.h"
#include "runtime/core/bytecode/literals.h"
#include "runtime/core/symbols/strings.h"

namespace bumpless::cli {
namespace {

using Json = nlohmann::ordered_json;

Json toJson(const symbols::Place& place, const protocol::Bytes& value) {
    const symbols::Type& type = *place.type;
    if (type.kind == symbols::Kind::String || type.kind == symbols::Kind::Character) {
        return symbols::stringText(value, bytecode::sizeOf(type.scalar));
    }
    std::string literal = symbols::formatValue(place, value);
    if (type.kind != symbols::Kind::Scalar || type.notation != bytecode::Notation::Plain) return literal;
    if (type.scalar == bytecode::Scalar::Bool) return value[0] != 0;
    // Going through the literal keeps a REAL at its shortest digits. JSON has no NaN or infinity: they stay text.
    return Json::accept(literal) ? Json::parse(literal) : Json(literal);
}

}  // namespace

std::vector<symbols::Place> resolveAll(const symbols::Symbols& symbols, const std::vector<std::string>& names) {
    std::vector<symbols::Place> places;
    places.reserve(names.size());
    for (const std::string& name : names) places.push_back(symbols::resolve(symbols, name));
    return places;
}

protocol::Assignment parseAssignment(const symbols::Symbols& symbols, const std::string& text) {
    const auto equals = text.find('=');
    if (equals == std::string::npos || equals == 0) throw UsageError("'" + text + "' is not NAME=VALUE");
    return symbols::assign(symbols::resolve(symbols, text.substr(0, equals)), text.substr(equals + 1));
}

Nanos parseDuration(const std::string& text, const std::string& option) {
    std::string digits = text;
    for (const std::string prefix : {"T#", "TIME#"}) {
        if (equalsIgnoringCase(text.substr(0, prefix.size()), prefix)) digits = text.substr(prefix.size());
    }
    Nanos duration = 0;
    auto* stored = reinterpret_cast<std::uint8_t*>(&duration);
    if (text != "0" && (!bytecode::parseLiteral(digits, bytecode::Scalar::I64, bytecode::Notation::LongTime, stored) ||
                        duration < 0 || duration > kLongestDuration)) {
        throw UsageError(option + ": '" + text + "' is not a duration such as 250ms or 1m30s, of up to 100 years");
    }
    return duration;
}

std::string formatDuration(Nanos duration) {
    bytecode::LiteralBuffer buffer;
    const auto literal = bytecode::formatLiteral(reinterpret_cast<const std::uint8_t*>(&duration),
                                                 bytecode::Scalar::I64, bytecode::Notation::LongTime, buffer);
    return std::string(literal.substr(literal.find('#') + 1));
}

std::int64_t momentOf(const Arguments& arguments, const std::string& option) {
    const auto time = trends::parseTime(arguments.value(option));
    if (!time) {
        throw UsageError(option + " takes a time such as 2030-01-31T06:00:00Z, not '" + arguments.value(option) + "'");
    }
    return *time;
}

void printValues(std::span<const symbols::Place> places, std::span<const protocol::Bytes> values, bool json) {
    Json object = Json::object();
    for (std::size_t i = 0; i < places.size(); ++i) {
        if (json) {
            object[places[i].name] = toJson(places[i], values[i]);
        } else {
            std::cout << places[i].name << " = " << symbols::formatValue(places[i], values[i]) << '\n';
        }
    }
    if (json) std::cout << object.dump(-1, ' ', false, Json::error_handler_t::replace) << '\n';
}

}  // namespace bumpless::cli
