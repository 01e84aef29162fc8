#include "compiler/tooling/assist/signature.h"

#include <algorithm>
#include <filesystem>

#include "compiler/semantics/catalogue.h"
#include "compiler/tooling/assist/scope.h"

namespace bumpless::assist {
namespace {

struct Description {
    std::string_view names, group;
    Phrase text;
};

// A name that is not listed is a conversion, or else works on times.
constexpr Description kDescriptions[] = {
    {"AND", "Logic", phrase("TRUE if all inputs are. On bit strings, bit by bit.")},
    {"OR", "Logic", phrase("TRUE if any input is. On bit strings, bit by bit.")},
    {"XOR", "Logic", phrase("TRUE if an odd number of inputs are. On bit strings, bit by bit.")},
    {"NOT", "Logic", phrase("The opposite of IN. On bit strings, bit by bit.")},
    {"SHL SHR", "Logic", phrase("IN shifted left or right by N bits, filled with zeros.")},
    {"ROL ROR", "Logic", phrase("IN rotated left or right by N bits.")},
    {"ADD", "Arithmetic", phrase("The sum of numbers or durations.")},
    {"SUB", "Arithmetic", phrase("IN1 less IN2.")},
    {"MUL", "Arithmetic", phrase("The product.")},
    {"DIV", "Arithmetic", phrase("IN1 divided by IN2. Integers round towards zero, and fault if IN2 is 0.")},
    {"MOD", "Arithmetic", phrase("The remainder, with the sign of IN1. It is 0 if IN2 is.")},
    {"EXPT", "Arithmetic", phrase("IN1 to the power of IN2.")},
    {"MOVE", "Arithmetic", phrase("IN unchanged. With EN, an assignment under a condition.")},
    {"ABS", "Arithmetic", phrase("IN without its sign.")},
    {"SQRT", "Arithmetic", phrase("The square root.")},
    {"LN LOG", "Arithmetic", phrase("The logarithm: LN to the base e, LOG to the base 10.")},
    {"EXP", "Arithmetic", phrase("e to the power of IN.")},
    {"SIN COS TAN", "Arithmetic", phrase("Of an angle in radians.")},
    {"ASIN ACOS ATAN", "Arithmetic", phrase("The angle in radians with that sine, cosine or tangent.")},
    {"ATAN2", "Arithmetic", phrase("The angle of the point (X, Y), from -pi to pi.")},
    {"GT GE LT LE", "Comparison",
     phrase("TRUE if each input is greater (G) or less (L) than the next; with E, or equal to it.")},
    {"EQ", "Comparison", phrase("TRUE if all inputs are equal.")},
    {"NE", "Comparison", phrase("TRUE if the inputs differ.")},
    {"MIN MAX", "Selection", phrase("The least or the greatest input.")},
    {"LIMIT", "Selection", phrase("IN, kept from MN to MX.")},
    {"SEL", "Selection", phrase("IN1 if G is TRUE, else IN0.")},
    {"MUX", "Selection", phrase("The input with the number K. Out of range, the last.")},
    {"LEN", "Strings", phrase("The number of characters.")},
    {"LEFT RIGHT", "Strings", phrase("The first or the last L characters.")},
    {"MID", "Strings", phrase("L characters from position P. Positions count from 1.")},
    {"DELETE", "Strings", phrase("IN without the L characters from position P.")},
    {"CONCAT", "Strings", phrase("The inputs, joined.")},
    {"INSERT", "Strings", phrase("IN1 with IN2 put in after position P.")},
    {"REPLACE", "Strings", phrase("IN1 with IN2 in place of the L characters from position P.")},
    {"FIND", "Strings", phrase("The position of IN2 in IN1, or 0.")},
    {"TRUNC", "Conversion", phrase("The whole part of a real number.")},
    {"TIME LTIME", "System", phrase("The time at which this scan started.")},
    {"ADR REF", "System", phrase("A pointer to a variable.")},
    {"SIZEOF", "System", phrase("The size of a variable or a type, in bytes.")},
    {"LOWER_BOUND UPPER_BOUND", "System", phrase("The first or the last index of dimension DIM, counted from 1.")},
    {"__ISVALIDREF", "System", phrase("TRUE if the reference is bound.")},
    {"SHARED_STALE", "System", phrase("TRUE if this scan runs on the previous shared values.")},
    {"START_KIND", "System", phrase("How control began: 1 cold, 2 warm, 3 takeover, 4 switchover.")},
    {"WINDING_UP", "System", phrase("TRUE while outputs are withheld after a start.")},
    {"FIRST_SCAN", "System", phrase("TRUE in the task's first scan after a cold or warm start.")},
    {"MANUAL_STARTS", "System", phrase("Counts the starts that drop control loops to manual.")},
};

Signature signatureOf(const sem::StandardFunction& function) {
    const bool converts = function.family == sem::Family::Conversion ||
                          function.name.find("TRUNC") != std::string::npos ||
                          function.name.find("BCD") != std::string::npos;
    Signature result{function.name, converts ? "Conversion" : "Calendar",
                     converts ? msg("IN as another type. Reals round to the nearest integer, and saturate.")
                              : msg("IN1 combined with IN2, which have the types in its name.")};
    for (const Description& row : kDescriptions) {
        if ((" " + std::string(row.names) + " ").find(" " + function.name + " ") == std::string::npos) continue;
        result.group = row.group;
        result.comment = row.text;
    }
    for (const std::string& name : function.parameters)
        result.inputs.push_back({name, result.inputs.empty() ? function.from : nullptr});
    result.outputs = {
        {"OUT", function.family == sem::Family::Comparison ? sem::elementary(sem::TypeKind::Bool) : function.to}};
    result.hasValue = true;
    result.extensible = function.extensible;
    return result;
}

}  // namespace

Message commentOf(const std::string& text, bool inLibrary) {
    return inLibrary ? Message(text, {}) : Message::verbatim(text);
}

std::string Signature::text() const {
    std::string result = name + "(";
    for (const Parameter& input : inputs) result += (&input == inputs.data() ? "" : ", ") + input.text();
    result += extensible ? ", ...)" : ")";
    if (hasValue && outputs.front().type) result += " : " + outputs.front().type->name;
    for (std::size_t i = hasValue; i < outputs.size(); ++i)
        result += (i == hasValue ? " => " : ", ") + outputs[i].text();
    return result;
}

Signature signatureOf(const sem::Pou& pou) {
    Signature result{pou.name, pou.fromLibrary ? "" : "This project", commentOf(pou.comment, pou.fromLibrary), pou.kind,
                     &pou};
    result.hasValue = pou.result != nullptr;
    if (pou.result) result.outputs.push_back({"OUT", pou.result->type});
    for (const sem::Variable* variable : pou.variables) {
        const Parameter parameter{variable->name, variable->type, variable->section == sem::Section::InOut,
                                  commentOf(variable->comment, pou.fromLibrary)};
        if (variable->section == sem::Section::Input || parameter.inOut) result.inputs.push_back(parameter);
        if (variable->section == sem::Section::Output) result.outputs.push_back(parameter);
    }
    return result;
}

std::optional<Signature> findSignature(const sem::Model& model, std::string_view name) {
    if (const sem::Pou* pou = findPou(model, name)) return signatureOf(*pou);
    if (const auto function = sem::findStandardFunction(name)) return signatureOf(*function);
    return std::nullopt;
}

std::vector<Signature> allSignatures(const Analysis& analysis) {
    const sem::Model& model = analysis.model;
    std::vector<Signature> all;
    for (const bool library : {false, true})
        for (const sem::Pou* pou : model.pous)
            if (pou->fromLibrary == library && !pou->name.starts_with("__") &&
                (!library || findPou(model, pou->name) == pou))
                all.push_back(signatureOf(*pou));
    for (Signature& entry : all) {
        if (!entry.group.empty()) continue;
        // The library's blocks are grouped by their files.
        entry.group = std::filesystem::path(analysis.files[entry.pou->span.file].path).stem();
        entry.group[0] = char(std::toupper(entry.group[0]));
    }
    for (const sem::StandardFunction& function : sem::standardFunctions())
        if (!findPou(model, function.name)) all.push_back(signatureOf(function));
    for (const sem::Type& type : sem::elementaryTypes())
        all.push_back(signatureOf(*sem::findStandardFunction("TO_" + type.name)));
    return all;
}

}  // namespace bumpless::assist
