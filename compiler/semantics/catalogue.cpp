#include "compiler/semantics/catalogue.h"

#include <algorithm>
#include <unordered_map>

#include "compiler/semantics/bodies/conversions.h"
#include "compiler/semantics/names.h"
#include "runtime/core/bytecode/image.h"

namespace bumpless::sem {
namespace {

using Names = std::vector<std::string>;

class Catalogue {
public:
    Catalogue() {
        addOperators();
        addNumeric();
        addSelection();
        addText();
        addTime();
        add("ADR", Family::Address, {"IN"});
        add("REF", Family::Address, {"IN"});
        add("SIZEOF", Family::SizeOf, {"IN"});
        add("LOWER_BOUND", Family::LowerBound, {"ARR", "DIM"});
        add("UPPER_BOUND", Family::UpperBound, {"ARR", "DIM"});
        add("__ISVALIDREF", Family::IsBound, {"IN"});
        addSystem("SHARED_STALE", TypeKind::Bool, bytecode::kStaleOffset);
        addSystem("START_KIND", TypeKind::Usint, bytecode::kStartKindOffset);
        addSystem("WINDING_UP", TypeKind::Bool, bytecode::kWindingUpOffset);
        addSystem("FIRST_SCAN", TypeKind::Bool, bytecode::kFirstScanOffset);
        addSystem("MANUAL_STARTS", TypeKind::Udint, bytecode::kManualStartsOffset);
    }

    std::vector<StandardFunction> functions;
    std::unordered_map<std::string, std::size_t> byName;

private:
    StandardFunction& add(const std::string& name, Family family, Names parameters, bool extensible = false) {
        byName.emplace(name, functions.size());
        return functions.emplace_back(StandardFunction{name, family, std::move(parameters), extensible});
    }

    void addSystem(const std::string& name, TypeKind type, std::uint32_t offset) {
        StandardFunction& function = add(name, Family::System, {});
        function.to = elementary(type);
        function.offset = offset;
    }

    void addOperators() {
        using enum Operator;
        using Row = std::pair<const char*, Operator>;
        for (const auto& [name, op] : {Row{"ADD", Add}, {"MUL", Multiply}, {"AND", And}, {"OR", Or}, {"XOR", Xor}})
            add(name, Family::Operator, {"IN1", "IN2"}, true).op = op;
        for (const auto& [name, op] : {Row{"SUB", Subtract}, {"DIV", Divide}, {"MOD", Modulo}, {"EXPT", Power}})
            add(name, Family::Operator, {"IN1", "IN2"}).op = op;
        for (const auto& [name, op] : {Row{"GT", Greater},
                                       {"GE", GreaterEqual},
                                       {"EQ", Equal},
                                       {"LE", LessEqual},
                                       {"LT", Less},
                                       {"NE", NotEqual}})
            add(name, Family::Comparison, {"IN1", "IN2"}, op != NotEqual).op = op;
        add("NOT", Family::Operator, {"IN"}).op = Not;
        add("MOVE", Family::Move, {"IN"});
    }

    void addNumeric() {
        using enum Builtin;
        using Row = std::pair<const char*, Builtin>;
        for (const auto& [name, builtin] : {Row{"SQRT", Sqrt},
                                            {"LN", Ln},
                                            {"LOG", Log},
                                            {"EXP", Exp},
                                            {"SIN", Sin},
                                            {"COS", Cos},
                                            {"TAN", Tan},
                                            {"ASIN", Asin},
                                            {"ACOS", Acos},
                                            {"ATAN", Atan}})
            add(name, Family::Math, {"IN"}).builtin = builtin;
        add("ATAN2", Family::Math, {"Y", "X"}).builtin = Atan2;
        add("ABS", Family::Abs, {"IN"});
        add("TRUNC", Family::Trunc, {"IN"});
        for (const auto& [name, builtin] : {Row{"SHL", Shl}, {"SHR", Shr}, {"ROL", Rol}, {"ROR", Ror}})
            add(name, Family::Shift, {"IN", "N"}).builtin = builtin;
    }

    void addSelection() {
        add("MIN", Family::Extreme, {"IN1", "IN2"}, true).builtin = Builtin::Min;
        add("MAX", Family::Extreme, {"IN1", "IN2"}, true).builtin = Builtin::Max;
        add("LIMIT", Family::Limit, {"MN", "IN", "MX"});
        add("SEL", Family::Select, {"G", "IN0", "IN1"});
        add("MUX", Family::Multiplex, {"K", "IN0", "IN1"}, true);
    }

    void addText() {
        add("LEN", Family::Text, {"IN"}).builtin = Builtin::Len;
        add("LEFT", Family::Text, {"IN", "L"}).builtin = Builtin::Left;
        add("RIGHT", Family::Text, {"IN", "L"}).builtin = Builtin::Right;
        add("MID", Family::Text, {"IN", "L", "P"}).builtin = Builtin::Mid;
        add("DELETE", Family::Text, {"IN", "L", "P"}).builtin = Builtin::Delete;
        add("CONCAT", Family::Text, {"IN1", "IN2"}, true).builtin = Builtin::Concat;
        add("INSERT", Family::Text, {"IN1", "IN2", "P"}).builtin = Builtin::Insert;
        add("REPLACE", Family::Text, {"IN1", "IN2", "L", "P"}).builtin = Builtin::Replace;
        add("FIND", Family::Text, {"IN1", "IN2"}).builtin = Builtin::Find;
    }

    void addTimeOperator(const std::string& name, Operator op, const std::string& first) {
        StandardFunction& function = add(name, Family::Operator, {"IN1", "IN2"});
        function.op = op;
        function.from = findElementary(first);
    }

    void addTime() {
        for (const char* prefix : {"", "L"}) {
            const auto named = [&](const char* type) { return prefix + std::string(type); };
            const std::string time = named("TIME");
            addTimeOperator("ADD_" + time, Operator::Add, time);
            addTimeOperator("SUB_" + time, Operator::Subtract, time);
            addTimeOperator("MUL_" + time, Operator::Multiply, time);
            addTimeOperator("DIV_" + time, Operator::Divide, time);
            for (const std::string& type : {named("TOD"), named("DT")}) {
                addTimeOperator("ADD_" + type + "_" + time, Operator::Add, type);
                addTimeOperator("SUB_" + type + "_" + time, Operator::Subtract, type);
            }
            for (const std::string& type : {named("TOD"), named("DT"), named("DATE")})
                addTimeOperator("SUB_" + type + "_" + type, Operator::Subtract, type);
            StandardFunction& join = add("CONCAT_DATE_" + named("TOD"), Family::JoinDate, {"IN1", "IN2"});
            join.from = elementary(TypeKind::Date);
            join.to = findElementary(named("DT"));
            add(time, Family::Clock, {}).to = findElementary(time);
        }
        addTimeOperator("MULTIME", Operator::Multiply, "TIME");
        addTimeOperator("DIVTIME", Operator::Divide, "TIME");
    }
};

const Catalogue& catalogue() {
    static const Catalogue instance;
    return instance;
}

/// Reads `[FROM_]infix TO` out of a name. BCD_TO_INT, WORD_BCD_TO_INT and INT_TO_BCD_WORD all have that shape.
std::optional<StandardFunction> matchConversion(const std::string& name, std::string_view infix, Family family) {
    const std::size_t at = ("_" + name + "_").find(infix);
    if (at == std::string::npos) return std::nullopt;
    const std::string from = name.substr(0, at == 0 ? 0 : at - 1);
    const std::string to = name.substr(std::min(at + infix.size() - 1, name.size()));
    StandardFunction function{name, family, {"IN"}};
    function.from = findElementary(from);
    function.to = findElementary(to);
    if ((!from.empty() && from != "ANY" && function.from == nullptr) ||
        (function.to == nullptr && (!to.empty() || family != Family::ToBcd)))
        return std::nullopt;
    if (family == Family::Conversion)
        return function.from == nullptr || canConvert(function.from, function.to) ? std::optional(function)
                                                                                  : std::nullopt;
    const auto suits = [](const Type* type, bool (*test)(const Type*)) { return type == nullptr || test(type); };
    if (!suits(function.to, isInteger) || !suits(function.from, family == Family::Trunc ? isReal : isInteger))
        return std::nullopt;
    return function;
}

}  // namespace

std::string StandardFunction::parameterName(std::size_t index) const {
    if (index < parameters.size()) return parameters[index];
    const auto last = static_cast<std::size_t>(parameters.back().back() - '0');
    return "IN" + std::to_string(last + index + 1 - parameters.size());
}

std::span<const StandardFunction> standardFunctions() { return catalogue().functions; }

std::optional<StandardFunction> findStandardFunction(std::string_view name) {
    const std::string key = keyOf(name);
    if (const auto found = catalogue().byName.find(key); found != catalogue().byName.end())
        return catalogue().functions[found->second];
    using Row = std::pair<std::string_view, Family>;
    for (const auto& [infix, family] : {Row{"_TO_", Family::Conversion},
                                        {"_BCD_TO_", Family::FromBcd},
                                        {"_TO_BCD_", Family::ToBcd},
                                        {"_TRUNC_", Family::Trunc}})
        if (auto function = matchConversion(key, infix, family)) return function;
    return std::nullopt;
}

}  // namespace bumpless::sem
