#include "runtime/core/bytecode/literals.h"

#include <algorithm>
#include <charconv>
#include <chrono>
#include <optional>
#include <utility>

#include "runtime/core/bytecode/scalars.h"
#include "runtime/core/nanos.h"

namespace bumpless::bytecode {
namespace {

constexpr std::int64_t kSecond = 1000 * kMillisecond, kDay = 86400 * kSecond;

struct Unit {
    std::string_view name;
    std::int64_t ns;
};
constexpr Unit kUnits[] = {{"d", kDay},    {"h", 3600 * kSecond}, {"m", 60 * kSecond},
                           {"s", kSecond}, {"ms", kMillisecond},  {"us", 1000},
                           {"ns", 1}};

struct Form {
    std::string_view prefix, longPrefix;
    std::int64_t tickNs;
    bool date, clock;
};
// In the order of Notation, after Plain.
constexpr Form kForms[] = {
    {"T#", "TIME#", kMillisecond, false, false},
    {"D#", "DATE#", kSecond, true, false},
    {"TOD#", "TIME_OF_DAY#", kMillisecond, false, true},
    {"DT#", "DATE_AND_TIME#", kSecond, true, true},
    {"LTIME#", "LT#", 1, false, false},
    {"LDATE#", "LD#", 1, true, false},
    {"LTOD#", "LTIME_OF_DAY#", 1, false, true},
    {"LDT#", "LDATE_AND_TIME#", 1, true, true},
};

struct Writer {
    char* at;
    char* end;

    void text(std::string_view part) {
        at = std::copy_n(part.begin(), std::min<std::size_t>(part.size(), end - at), at);
    }
    void number(auto value) { at = std::to_chars(at, end, value).ptr; }
    void padded(std::int64_t value, std::int64_t leastUnpadded, std::string_view after) {
        for (; leastUnpadded > 1 && value < leastUnpadded; leastUnpadded /= 10) text("0");
        number(value);
        text(after);
    }
};

void writeDuration(Writer& out, std::int64_t ticks, const Form& form) {
    if (ticks <= 0) out.text(ticks == 0 ? "0s" : "-");
    std::uint64_t rest = ticks < 0 ? -wrapping(ticks) : wrapping(ticks);
    for (const Unit& unit : kUnits) {
        const std::uint64_t size = unit.ns / form.tickNs;
        if (size == 0 || rest < size) continue;
        out.number(rest / size);
        out.text(unit.name);
        rest %= size;
    }
}

void writeMoment(Writer& out, std::int64_t ticks, const Form& form) {
    const std::int64_t perDay = kDay / form.tickNs;
    const bool before1970 = ticks % perDay < 0;
    if (form.date) {
        const std::chrono::year_month_day date{
            std::chrono::sys_days(std::chrono::days((ticks / perDay - before1970) % 1'000'000))};
        out.padded(int(date.year()), 1000, "-");
        out.padded(unsigned(date.month()), 10, "-");
        out.padded(unsigned(date.day()), 10, form.clock ? "-" : "");
    }
    if (!form.clock) return;
    const std::int64_t ns = (ticks % perDay + (before1970 ? perDay : 0)) * form.tickNs;
    out.padded(ns / kSecond / 3600, 10, ":");
    out.padded(ns / kSecond / 60 % 60, 10, ":");
    out.padded(ns / kSecond % 60, 10, ns % kSecond ? "." : "");
    if (ns % kSecond == 0) return;
    out.padded(ns % kSecond, kSecond / 10, "");
    while (out.at[-1] == '0') --out.at;
}

struct Reader {
    std::string_view rest;

    bool take(std::string_view word) {
        const auto lower = [](char c) { return c >= 'A' && c <= 'Z' ? c + 32 : c; };
        if (!std::ranges::equal(rest.substr(0, word.size()), word, {}, lower, lower)) return false;
        rest.remove_prefix(word.size());
        return true;
    }
    bool negative() { return !take("+") && take("-"); }
    bool number(auto& value, auto... base) {
        const auto [end, error] = std::from_chars(rest.data(), rest.data() + rest.size(), value, base...);
        rest.remove_prefix(end - rest.data());
        return error == std::errc();
    }
    /// What follows a decimal point, in billionths.
    std::int64_t fraction() {
        std::int64_t billionths = 0;
        if (!take(".")) return 0;
        for (std::int64_t place = kSecond / 10; !rest.empty() && rest[0] >= '0' && rest[0] <= '9'; place /= 10) {
            billionths += (rest[0] - '0') * place;
            rest.remove_prefix(1);
        }
        return billionths;
    }
};

std::optional<std::int64_t> readDuration(Reader& in, const Form& form) {
    const bool negative = in.negative();
    std::int64_t ticks = 0;
    do {
        std::uint64_t count = 0;
        if (!in.number(count)) return {};
        const std::int64_t billionths = in.fraction();
        // Backwards, so that "ms" is tried before "m".
        std::size_t left = std::size(kUnits);
        while (left > 0 && !in.take(kUnits[left - 1].name)) --left;
        if (left == 0) return {};
        const Unit* unit = &kUnits[left - 1];
        const std::int64_t partNs =
            unit->ns >= kSecond ? unit->ns / kSecond * billionths : unit->ns * billionths / kSecond;
        const bool belowTick = unit->ns < form.tickNs;
        std::int64_t whole = 0;
        if (__builtin_mul_overflow(belowTick ? count / (form.tickNs / unit->ns) : count,
                                   belowTick ? 1 : unit->ns / form.tickNs, &whole) ||
            __builtin_add_overflow(ticks, whole, &ticks) ||
            __builtin_add_overflow(ticks, partNs / form.tickNs, &ticks)) {
            return {};
        }
    } while (!in.rest.empty());
    return negative ? -ticks : ticks;
}

std::optional<std::int64_t> readMoment(Reader& in, const Form& form) {
    std::int64_t ticks = 0;
    if (form.date) {
        std::int16_t year = 0;
        std::uint8_t month = 0, day = 0;
        if (!(in.number(year) && in.take("-") && in.number(month) && in.take("-") && in.number(day))) return {};
        const auto date = std::chrono::year(year) / month / day;
        if (!date.ok() || (form.clock && !in.take("-"))) return {};
        const std::int64_t days = std::chrono::sys_days(date).time_since_epoch().count();
        if (__builtin_mul_overflow(days, kDay / form.tickNs, &ticks)) return {};
    }
    if (form.clock) {
        unsigned hour = 0, minute = 0, second = 0;
        if (!(in.number(hour) && in.take(":") && in.number(minute)) || (in.take(":") && !in.number(second))) return {};
        if (hour > 23 || minute > 59 || second > 59) return {};
        const std::int64_t ns = (hour * 3600 + minute * 60 + second) * kSecond + in.fraction();
        if (__builtin_add_overflow(ticks, ns / form.tickNs, &ticks)) return {};
    }
    return ticks;
}

template <class T>
bool readValue(Reader& in, Notation notation, T& value) {
    if constexpr (std::is_same_v<T, bool>) {
        value = in.take("TRUE") || in.take("1");
        return value || in.take("FALSE") || in.take("0");
    } else if constexpr (std::is_floating_point_v<T>) {
        in.take("+");
        return in.number(value);
    } else if (notation == Notation::Plain) {
        const bool negative = in.negative();
        const int base = in.take("16#") ? 16 : in.take("8#") ? 8 : in.take("2#") ? 2 : 10;
        std::uint64_t magnitude = 0;
        return in.number(magnitude, base) && !__builtin_mul_overflow(magnitude, negative ? -1 : 1, &value);
    } else {
        const Form& form = kForms[int(notation) - 1];
        in.take(form.prefix);
        const auto ticks = form.date || form.clock ? readMoment(in, form) : readDuration(in, form);
        value = T(ticks.value_or(0));
        return ticks && std::in_range<T>(*ticks);
    }
}

}  // namespace

std::string_view formatLiteral(const std::uint8_t* value, Scalar type, Notation notation, LiteralBuffer& buffer) {
    Writer out{buffer.data(), buffer.data() + buffer.size()};
    const auto written = [&] { return std::string_view(buffer.data(), out.at); };
    withType(type, [&]<class T>(T) {
        if constexpr (std::is_same_v<T, bool>) {
            out.text(load<T>(value) ? "TRUE" : "FALSE");
        } else if (std::is_floating_point_v<T> || notation == Notation::Plain) {
            out.number(load<T>(value));
            if (std::is_floating_point_v<T> && written().find_first_of(".en") == std::string_view::npos) out.text(".0");
        } else {
            const Form& form = kForms[int(notation) - 1];
            out.text(form.prefix);
            (form.date || form.clock ? writeMoment : writeDuration)(out, std::int64_t(load<T>(value)), form);
        }
    });
    return written();
}

bool parseLiteral(std::string_view text, Scalar type, Notation notation, std::uint8_t* value) {
    while (text.starts_with(' ')) text.remove_prefix(1);
    while (text.ends_with(' ')) text.remove_suffix(1);
    std::array<char, 128> plain{};
    if (text.size() > plain.size()) return false;
    Reader in{{plain.data(), std::remove_copy(text.begin(), text.end(), plain.data(), '_')}};
    // A long prefix has underscores of its own.
    if (notation != Notation::Plain) {
        Reader prefixed{text};
        if (prefixed.take(kForms[int(notation) - 1].longPrefix)) in.rest.remove_prefix(in.rest.find('#') + 1);
    }
    bool done = false;
    withType(type, [&]<class T>(T parsed) {
        done = readValue(in, notation, parsed) && in.rest.empty();
        if (done) store(value, parsed);
    });
    return done;
}

}  // namespace bumpless::bytecode
