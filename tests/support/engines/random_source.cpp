#include "tests/support/engines/random_source.h"

#include <random>
#include <vector>

namespace bumpless::test {
namespace {

using Text = std::string;

constexpr const char* kTypes[] = {"SINT", "INT", "DINT", "LINT", "USINT", "UINT", "UDINT", "ULINT", "REAL", "LREAL"};
constexpr std::size_t kIntegers = 8, kDint = 2, kUdint = 6;

Text join(std::initializer_list<Text> parts) {
    Text whole;
    for (const Text& part : parts) whole += part;
    return whole;
}

/// The parts of a braced list are made in their order, so a seed gives the same text with any compiler.
class SourceGenerator {
public:
    explicit SourceGenerator(std::uint64_t seed) : random_(seed) {}

    Text generate() {
        Text text =
            "TYPE Item : STRUCT flag : BOOL; count : INT; level : REAL; name : STRING(5); END_STRUCT END_TYPE\n";
        const Text parameters = " VAR_INPUT given : DINT; END_VAR VAR_IN_OUT lent : DINT; END_VAR\n";
        for (; functions_ < 2; ++functions_) {
            const Text name = "F" + std::to_string(functions_);
            text += join({"FUNCTION ", name, " : DINT", parameters, variables(), statements(1), name,
                          " := ", number(kDint, 2), ";\nEND_FUNCTION\n"});
        }
        hasTimer_ = true;
        for (; blocks_ < 2; ++blocks_) {
            text +=
                join({"FUNCTION_BLOCK B", std::to_string(blocks_), parameters, "VAR_OUTPUT result : DINT; END_VAR\n",
                      variables(), statements(1), "result := ", number(kDint, 2), ";\nEND_FUNCTION_BLOCK\n"});
        }
        return join(
            {text, "PROGRAM Main VAR given, lent : DINT; END_VAR\n", variables(), statements(3), "END_PROGRAM\n"});
    }

private:
    std::size_t pick(std::size_t count) { return random_() % count; }
    Text digit(std::size_t count) { return std::to_string(pick(count)); }
    Text oneOf(std::initializer_list<const char*> words) { return words.begin()[pick(words.size())]; }

    Text variables() {
        Text text = "VAR\n";
        for (const Text type : kTypes) {
            const Text point = type.ends_with("REAL") ? ".5" : "";
            text += join({"v", type, "0 : ", type, " := ", digit(100), point, "; v", type, "1 : ", type,
                          " := ", digit(9), point, "; a", type, " : ARRAY[-1..6] OF ", type, ";\n"});
        }
        text +=
            "b0, b1 : BOOL; s0 : STRING(7) := 'ab12'; s1 : STRING(40) := 'a text of more than 16 letters';\n"
            "items : ARRAY[0..1, 1..4] OF Item; bits : DWORD; i0, i2 : INT; i1, i3 : DINT; p : POINTER TO DINT;\n";
        if (hasTimer_) text += "timer : TON;\n";
        if (blocks_ > 0) text += join({"one : B", digit(blocks_), "; many : ARRAY[0..3] OF B0;\n"});
        return text + "END_VAR\n";
    }

    Text index(int depth) {
        if (pick(2) == 0 && loops_ > 0) return "i" + digit(loops_);
        if (pick(60) == 0) return "(" + place(kDint, 0) + " MOD 9)";
        return pick(2) == 0 ? digit(7) : "(" + number(kDint, depth) + " AND 3)";
    }
    Text item() { return join({"items[", digit(2), ", 1 + (", index(0), " AND 3)]"}); }

    Text place(std::size_t type, int depth) {
        if (type == kDint && pick(3) == 0) return oneOf({"given", "lent"});
        if (depth > 0 && pick(4) == 0) return join({"a", kTypes[type], "[", index(depth - 1), "]"});
        return join({"v", kTypes[type], digit(2)});
    }

    Text number(std::size_t type, int depth) {
        const Text name = kTypes[type];
        if (depth == 0)
            return pick(4) == 0 ? join({name, "#", digit(100), type < kIntegers ? "" : ".25"}) : place(type, 0);
        const auto inner = [&] { return number(type, int(pick(depth))); };
        const auto cast = [&](std::initializer_list<Text> parts) { return "TO_" + name + "(" + join(parts) + ")"; };
        switch (pick(14)) {
        case 0: return cast({number(pick(std::size(kTypes)), depth - 1)});
        case 1: return cast({oneOf({"MIN(", "MAX("}), inner(), ", ", inner(), ")"});
        case 2: return cast({"SEL(", truth(depth - 1), ", ", inner(), ", ", inner(), ")"});
        case 3: return cast({place(type, 0), " / ", pick(12) == 0 ? place(type, 0) : std::to_string(1 + pick(40))});
        case 4:
            return type < kIntegers ? cast({inner(), oneOf({" MOD ", " AND ", " XOR "}), place(type, 0)})
                                    : cast({"SQRT(", place(type, 0), ")"});
        case 5: return cast({oneOf({"SHL(", "SHR(", "ROL("}), place(kUdint, 0), ", ", index(0), ")"});
        case 6:
            return functions_ > 0
                       ? cast({"F", digit(functions_), "(", number(kDint, depth - 1), ", ", place(kDint, 1), ")"})
                       : inner();
        case 7: return cast({item(), oneOf({".count", ".level", ".flag"})});
        case 8: return pick(2) == 0 ? cast({"LEN(", text(depth - 1), ")"}) : cast({"FIND(s1, ", text(depth - 1), ")"});
        case 9: return place(type, depth);
        default: return cast({place(type, depth), oneOf({" + ", " - ", " * "}), inner()});
        }
    }

    Text truth(int depth) {
        if (depth == 0) return oneOf({"b0", "b1", "NOT b0", "bits.3"});
        const std::size_t type = pick(std::size(kTypes));
        const Text comparison = oneOf({" = ", " <> ", " < ", " <= ", " > ", " >= "});
        switch (pick(6)) {
        case 0:
        case 1:
            return join({"(", truth(depth - 1),
                         oneOf({" AND ", " OR ", " XOR ", " AND NOT ", " AND_THEN ", " OR_ELSE "}), "(",
                         truth(depth - 1), "))"});
        case 2: return join({"(s0", comparison, text(depth - 1), ")"});
        default: return join({"(", place(type, depth), comparison, number(type, depth - 1), ")"});
        }
    }

    Text text(int depth) {
        if (depth == 0) return oneOf({"s0", "s1", "'a'", "'letters'", "''"});
        switch (pick(6)) {
        case 0: return join({"CONCAT(", text(depth - 1), ", ", text(0), ")"});
        case 1: return join({"MID(", text(depth - 1), ", ", digit(30), ", ", index(0), ")"});
        case 2: return join({oneOf({"LEFT(", "RIGHT("}), text(depth - 1), ", ", index(0), ")"});
        case 3: return join({"REPLACE(", text(depth - 1), ", ", text(0), ", ", index(0), ", ", digit(20), ")"});
        case 4: return join({"DINT_TO_STRING(", place(kDint, 0), ")"});
        default: return item() + ".name";
        }
    }

    Text loop(int depth) {
        const Text counter = "i" + std::to_string(loops_++);
        const Text body = join(
            {statements(depth - 1),
             pick(4) == 0 ? join({"IF ", truth(1), oneOf({" THEN EXIT;", " THEN CONTINUE;"}), " END_IF;\n"}) : ""});
        --loops_;
        switch (pick(4)) {
        case 0:
            return join({counter, " := 0; WHILE ", counter, " < ", digit(7), " DO ", counter, " := ", counter,
                         " + 1;\n", body, "END_WHILE"});
        case 1:
            return join({"FOR ", counter, " := 6 TO ", digit(4), " BY -", oneOf({"1", "2"}), " DO\n", body, "END_FOR"});
        default:
            return join({"FOR ", counter, " := ", digit(3), " TO ", pick(3) == 0 ? "(given AND 7)" : digit(7), " DO\n",
                         body, "END_FOR"});
        }
    }

    Text cases(int depth) {
        Text text = "CASE " + index(1) + " + given MOD 5 OF\n";
        for (std::size_t i = 0, count = 1 + pick(9); i < count; ++i)
            text += join({std::to_string(i), ": ", statement(0), ";\n"});
        return join({text, "9..11, 13: ", statement(0), ";\nELSE ", statements(depth - 1), "END_CASE"});
    }

    Text statement(int depth) {
        const std::size_t type = pick(std::size(kTypes));
        const Text lent = ", lent := " + place(kDint, 1);
        switch (pick(depth > 0 ? 20 : 14)) {
        case 0: return join({oneOf({"b0", "b1", "bits.3", "bits.17"}), " := ", truth(2)});
        case 1: return join({pick(3) == 0 ? item() + ".name" : oneOf({"s0", "s1"}), " := ", text(2)});
        case 2: return pick(2) == 0 ? join({item(), " := ", item()}) : join({item(), ".count := ", number(1, 2)});
        case 3: return hasTimer_ ? join({"timer(IN := ", truth(1), ", PT := T#20ms, Q => b1)"}) : "b1 := b0";
        case 4: return blocks_ > 0 ? join({"one(given := ", number(kDint, 1), lent, ", result => given)"}) : "b0 := b1";
        case 5:
            return blocks_ > 0 ? join({"many[", index(0), " AND 3](given := ", number(kDint, 1), lent, ")"})
                               : "b0 := TRUE";
        case 6:
            return join({pick(20) == 0 ? "" : "p := ADR(" + place(kDint, 1) + "); ", "p^ := p^ + ", number(kDint, 1)});
        case 14:
        case 15: return loop(depth);
        case 16: return cases(depth);
        case 17:
        case 18:
            return join({"IF ", truth(2), " THEN\n", statements(depth - 1), "ELSIF ", truth(1), " THEN\n",
                         statements(depth - 1), "END_IF"});
        case 19: {
            const Text destination = place(type, 0) + " := ";
            return join({"IF ", truth(1), " THEN ", destination, number(type, 1), "; ELSE ", destination,
                         number(type, 1), "; END_IF"});
        }
        default: return join({place(type, 2), " := ", number(type, 3)});
        }
    }

    Text statements(int depth) {
        Text text;
        for (std::size_t left = 1 + pick(depth > 2 ? 16 : 4); left > 0; --left) text += statement(depth) + ";\n";
        return text;
    }

    std::mt19937_64 random_;
    std::size_t functions_ = 0, blocks_ = 0, loops_ = 0;
    bool hasTimer_ = false;
};

}  // namespace

std::string randomSource(std::uint64_t seed) { return SourceGenerator(seed).generate(); }

}  // namespace bumpless::test
