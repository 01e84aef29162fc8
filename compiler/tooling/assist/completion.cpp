#include "compiler/tooling/assist/completion.h"

#include <algorithm>
#include <set>

#include "compiler/syntax/lexer.h"
#include "compiler/syntax/literal.h"
#include "compiler/tooling/assist/nesting.h"
#include "compiler/tooling/assist/scope.h"

namespace bumpless::assist {
namespace {

using Kind = Completion::Kind;

bool isWordPart(char c) { return std::isalnum(std::uint8_t(c)) || c == '_'; }

/// The tokens in front of the word at the caret.
class Lead {
public:
    Lead(const sem::Model& model, std::string_view before, std::string_view pouName)
        : model_(model), text_(recentText(before)) {
        while (!text_.empty() && isWordPart(text_.back())) text_.remove_suffix(1);
        word = before.substr(std::size_t(text_.end() - before.begin()));
        // A mark at the caret shows whether it stands in code, or vanishes into a comment or a string.
        marked_ = std::string(text_) + " ;";
        std::vector<Diagnostic> ignored;
        tokens_ = tokenize(marked_, 0, ignored).code;
        tokens_.pop_back();
        inCode = !tokens_.empty() && tokens_.back().span.begin == marked_.size() - 1;
        if (inCode) tokens_.pop_back();
        for (std::size_t i = 0; i < tokens_.size(); ++i) {
            if (tokens_[i].kind != TokenKind::Keyword) continue;
            const std::string upper = tokens_[i].upper();
            if ((upper == "PROGRAM" || upper.starts_with("FUNCTION")) && i + 1 < tokens_.size())
                pouName = tokens_[i + 1].text;
            if (upper.starts_with("VAR") || upper == "TYPE") declaring = true;
            if (upper == "END_VAR" || upper == "END_TYPE") declaring = false;
        }
        pou = findPou(model, pouName);
    }

    std::string last() const {
        if (tokens_.empty()) return {};
        return tokens_.back().kind == TokenKind::Prefixed ? std::string(tokens_.back().text) : tokens_.back().upper();
    }

    /// The variable or name that ends just before token `end`.
    std::string_view pathBefore(std::size_t end) const {
        std::size_t first = end;
        for (int depth = 0; first > 0; --first) {
            const Token& token = tokens_[first - 1];
            depth += int(token.is("]")) - int(token.is("["));
            const bool joined = first > 1 && tokens_[first - 2].is(".");
            if (depth == 0 && token.kind != TokenKind::Symbol && !joined)
                return text_.substr(token.span.begin, tokens_[end - 1].span.end - token.span.begin);
        }
        return {};
    }
    std::string_view owner() const { return pathBefore(tokens_.size() - 1); }

    /// `given` gets the names of the arguments so far.
    std::optional<CallTip> call(std::set<std::string>& given) const {
        std::size_t commas = 0;
        std::string named;
        int depth = 0;
        for (std::size_t i = tokens_.size(); i-- > 0;) {
            const std::string symbol = tokens_[i].upper();
            if (symbol == ";") break;
            depth += int(symbol == ")" || symbol == "]") - int(symbol == "(" || symbol == "[");
            if (depth == 0 && symbol == ",") ++commas;
            if (depth == 0 && i > 0 && (symbol == ":=" || symbol == "=>")) {
                given.insert(tokens_[i - 1].upper());
                if (commas == 0) named = tokens_[i - 1].text;
            }
            if (depth >= 0) continue;
            const std::string_view callee = symbol == "(" && i > 0 && !tokens_[i - 1].is("(") ? pathBefore(i) : "";
            const sem::Type* type = typeOfPath(model_, pou, callee);
            const auto found = type && type->pou ? signatureOf(*type->pou) : findSignature(model_, callee);
            if (found && named.empty() && given.empty() && commas < found->inputs.size())
                named = found->inputs[commas].name;
            if (found) return CallTip{*found, named};
            // These are plain brackets, perhaps inside a call.
            depth = 0;
            commas = 0;
        }
        return std::nullopt;
    }

    bool begins(std::string_view name) const { return equalsIgnoringCase(name.substr(0, word.size()), word); }

    std::string_view word;
    bool inCode = false, declaring = false;
    const sem::Pou* pou = nullptr;

private:
    const sem::Model& model_;
    std::string_view text_;
    std::string marked_;
    std::vector<Token> tokens_;
};

void addValues(std::vector<Completion>& all, const sem::Type* type) {
    for (const sem::Enumerator& value : type->enumerators) all.push_back({value.name, Kind::Value, type->name});
}

void addActions(std::vector<Completion>& all, const sem::Pou* pou) {
    if (!pou) return;
    for (const sem::Pou* action : pou->actions) all.push_back({action->name, Kind::Function, "action"});
}

std::vector<Completion> membersOf(const Analysis& analysis, const sem::Pou* pou, std::string_view owner) {
    std::vector<Completion> all;
    if (const sem::Type* type = typeOfPath(analysis.model, pou, owner)) {
        for (const sem::Variable* member : type->pou ? type->pou->variables : type->members) {
            const bool open = member->section != sem::Section::Local || type->pou->kind == sem::PouKind::Program;
            if (open && member->section != sem::Section::InOut && member->section != sem::Section::Temp &&
                !member->name.starts_with("__"))
                all.push_back({member->name, Kind::Variable, member->type->name});
        }
        addActions(all, type->pou);
        return all;
    }
    for (const sem::NamedType& type : analysis.model.types)
        if (equalsIgnoringCase(type.name, owner)) addValues(all, type.type);
    for (const sem::Variable* global : analysis.model.globals)
        for (const std::string& list : analysis.trees[global->span.file]->listNames)
            if (equalsIgnoringCase(list, owner)) all.push_back({global->name, Kind::Variable, global->type->name});
    return all;
}

std::vector<Completion> typeNames(const sem::Model& model) {
    std::vector<Completion> all;
    for (const sem::Type& type : sem::elementaryTypes()) all.push_back({type.name, Kind::Type});
    for (const sem::NamedType& type : model.types) all.push_back({type.name, Kind::Type});
    for (const sem::Pou* pou : model.pous)
        if (pou->kind == sem::PouKind::FunctionBlock) all.push_back({pou->name, Kind::Block});
    for (const char* word : {"ARRAY", "POINTER", "REFERENCE", "STRUCT"}) all.push_back({word, Kind::Keyword});
    return all;
}

std::vector<Completion> valueNames(const Analysis& analysis, const Lead& lead) {
    std::vector<Completion> all;
    std::set<std::string> given;
    if (const auto tip = lead.last() == "(" || lead.last() == "," ? lead.call(given) : std::nullopt) {
        for (const Parameter& input : tip->callee.inputs)
            if (!given.contains(upperCase(input.name)))
                all.push_back({input.name + " := ", Kind::Parameter, input.text()});
        for (const Parameter& output : std::span(tip->callee.outputs).subspan(tip->callee.hasValue))
            if (!given.contains(upperCase(output.name)))
                all.push_back({output.name + " => ", Kind::Parameter, output.text()});
        if (lead.word.empty() && !all.empty()) return all;
    }
    for (const sem::Variable* variable : visibleVariables(analysis.model, lead.pou))
        if (lead.begins(variable->name)) all.push_back({variable->name, Kind::Variable, variable->type->name});
    addActions(all, lead.pou);
    for (const sem::NamedType& type : analysis.model.types) addValues(all, type.type);
    for (const Signature& callee : allSignatures(analysis))
        if (callee.kind != sem::PouKind::FunctionBlock && lead.begins(callee.name))
            all.push_back({callee.name, Kind::Function, callee.text()});
    for (const std::string_view word : keywords()) all.push_back({std::string(word), Kind::Keyword});
    return all;
}

}  // namespace

Completions complete(const Analysis& analysis, std::string_view before, std::string_view pou) {
    const Lead lead(analysis.model, before, pou);
    const std::string last = lead.last();
    if (!lead.inCode || (!lead.word.empty() && std::isdigit(std::uint8_t(lead.word[0])))) return {};
    Completions result{lead.word.size(), {}};
    std::vector<Completion>& all = result.choices;
    if (last == "." || last.ends_with('#'))
        all = membersOf(analysis, lead.pou, last == "." ? lead.owner() : last.substr(0, last.size() - 1));
    else if (lead.declaring && (last == ":" || last == "OF" || last == "TO" || last == "REF_TO"))
        all = typeNames(analysis.model);
    else if (!lead.declaring || (last != ";" && last != "," && !last.starts_with("VAR")))
        all = valueNames(analysis, lead);
    std::set<std::string> seen;
    std::erase_if(all, [&](const Completion& choice) {
        return !lead.begins(choice.text) || !seen.insert(upperCase(choice.text)).second;
    });
    std::ranges::stable_sort(all, [](const Completion& a, const Completion& b) {
        if (a.kind != b.kind) return a.kind < b.kind;
        return a.kind != Kind::Parameter && std::ranges::lexicographical_compare(a.text, b.text, {}, capital, capital);
    });
    return result;
}

std::optional<CallTip> callTip(const sem::Model& model, std::string_view before) {
    std::set<std::string> given;
    const Lead lead(model, before, {});
    return lead.inCode ? lead.call(given) : std::nullopt;
}

}  // namespace bumpless::assist
