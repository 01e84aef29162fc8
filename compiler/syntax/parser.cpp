#include "compiler/syntax/parser.h"

#include <algorithm>

#include "compiler/syntax/cursor.h"

namespace bumpless {
namespace {

void refuseObjectOrientation(Cursor& in) {
    if (in.atHeading({"EXTENDS"})) in.refuse(msg("inheritance and EXTENDS"));
    if (in.atHeading({"IMPLEMENTS", "INTERFACE"})) in.refuse(msg("interfaces"));
    if (in.atHeading({"METHOD", "PROPERTY", "CLASS"})) in.refuse(msg("methods and properties"));
}

void skipThrough(Cursor& in, const std::string& end) {
    while (!in.atEnd() && !in.take(end)) in.advance();
}

/// Without an owner in front of its name, it belongs to the POU before it.
void parseAction(Cursor& in, ast::File& file) {
    ast::Action action;
    action.span = in.advance().span;
    action.name = in.name(phrase("the action's name"));
    auto owner = file.pous.rbegin();
    if (in.take(".")) {
        owner = std::find_if(owner, file.pous.rend(),
                             [&](const ast::Pou& pou) { return equalsIgnoringCase(pou.name.text, action.name.text); });
        action.name = in.name(phrase("the action's name"));
    }
    in.reachesBack = in.reachesBack || owner == file.pous.rend();
    const bool owned = owner != file.pous.rend() && owner->kind != ast::PouKind::Function;
    if (!owned) in.report(Code::Syntax, action.name.span, msg("an action must follow its program or function block"));
    in.take(":");
    action.body = parseBody(in);
    in.assume("END_ACTION");
    action.span = in.from(action.span);
    if (owned) owner->actions.push_back(std::move(action));
}

void parsePouContent(Cursor& in, ast::File& file) {
    ast::Pou& pou = file.pous.back();
    refuseObjectOrientation(in);
    if (pou.kind == ast::PouKind::Function && in.take(":")) pou.result = parseType(in);
    in.take(";");
    while (auto block = parseVariableBlock(in)) pou.blocks.push_back(std::move(*block));
    for (;;) {
        ast::Body more = parseBody(in);
        if (pou.body.empty()) pou.body.swap(more);
        pou.body.insert(pou.body.end(), std::move_iterator(more.begin()), std::move_iterator(more.end()));
        refuseObjectOrientation(in);
        if (in.atHeading({"INITIAL_STEP"})) in.refuse(msg("sequential function charts"));
        if (!in.atHeading({"ACTION"})) return;
        parseAction(in, file);
    }
}

void parsePou(Cursor& in, ast::File& file) {
    std::string comment;
    for (const Token* before : in.trivia()) {
        // CoDeSys 2.3 writes its own settings as comments that start with @.
        if (before->kind == TokenKind::Comment && !commentText(*before).starts_with('@'))
            comment = commentText(*before);
    }
    const Token& keyword = in.advance();
    while (in.atHeading({"PUBLIC", "INTERNAL", "FINAL", "ABSTRACT"})) in.advance();
    const ast::Name name = in.name(phrase("a name"));
    ast::Pou& pou = file.pous.emplace_back();
    if (!keyword.is("PROGRAM"))
        pou.kind = keyword.is("FUNCTION") ? ast::PouKind::Function : ast::PouKind::FunctionBlock;
    pou.name = name;
    pou.comment = std::move(comment);
    const std::string end = pou.kind == ast::PouKind::FunctionBlock ? "END_FUNCTION_BLOCK" : "END_" + keyword.upper();
    try {
        if (keyword.is("INTERFACE") || keyword.is("CLASS")) throw Unparsable{};
        parsePouContent(in, file);
        if (!in.take("END_FUNCTIONBLOCK")) in.assume(end);
    } catch (const Unparsable&) {
        pou.refused = true;
        skipThrough(in, pou.kind == ast::PouKind::FunctionBlock && !keyword.upper().starts_with("FUNCTION")
                            ? "END_" + keyword.upper()
                            : end);
    }
    pou.span = in.from(keyword.span);
}

/// Reports the feature, and keeps the name so that its uses are not reported too.
void skipObjectOrientedUnit(Cursor& in, ast::File& file) {
    const std::string word = in.peek().upper();
    try {
        refuseObjectOrientation(in);
    } catch (const Unparsable&) {
        if (word == "INTERFACE" || word == "CLASS") return parsePou(in, file);
    }
    (file.pous.empty() ? in.reachesBack : file.pous.back().refused) = true;
    skipThrough(in, "END_" + word);
}

ast::Task parseTask(Cursor& in) {
    ast::Task task;
    task.span = in.advance().span;
    task.name = in.name(phrase("the task's name"));
    in.expect("(");
    task.settings = parseArguments(in);
    in.assume(";");
    task.span = in.from(task.span);
    return task;
}

ast::Instance parseInstance(Cursor& in) {
    ast::Instance instance;
    instance.span = in.advance().span;
    instance.retain = !in.take("NON_RETAIN") && in.take("RETAIN");
    instance.name = in.name(phrase("the instance's name"));
    if (in.take("WITH")) instance.task = in.name(phrase("a task's name"));
    in.expect(":");
    instance.program = in.name(phrase("a program's name"));
    if (in.take("(")) instance.connections = parseArguments(in);
    in.assume(";");
    instance.span = in.from(instance.span);
    return instance;
}

void parseResourceItems(Cursor& in, ast::Resource& resource, ast::File& file) {
    while (!in.at("RESOURCE") && (in.at("PROGRAM") || !in.atUnitBoundary())) {
        try {
            if (auto block = parseVariableBlock(in)) {
                resource.globals.push_back(std::move(*block));
            } else if (in.at("TASK")) {
                resource.tasks.push_back(parseTask(in));
            } else if (in.at("PROGRAM")) {
                resource.instances.push_back(parseInstance(in));
            } else if (in.take("VAR_CONFIG")) {
                parseSettings(in, file.settings);
            } else if (in.at("VAR_ACCESS")) {
                file.diagnostics.push_back(
                    {Code::NoEffect, Severity::Warning, in.peek().span,
                     msg("VAR_ACCESS has no effect: every variable can be reached by its own name")});
                while (!in.atUnitBoundary() && !in.take("END_VAR")) in.advance();
            } else if (!in.take(";")) {
                in.fail(msg("VAR_GLOBAL, TASK or PROGRAM"));
            }
        } catch (const Unparsable&) {
            while (!in.atUnitBoundary() && !in.at("RESOURCE") && !in.take(";")) in.advance();
        }
    }
}

ast::Configuration parseConfiguration(Cursor& in, ast::File& file) {
    ast::Configuration configuration;
    configuration.span = in.advance().span;
    ast::Resource direct;
    direct.name = configuration.name = in.name(phrase("the configuration's name"));
    for (parseResourceItems(in, direct, file); in.at("RESOURCE"); parseResourceItems(in, direct, file)) {
        ast::Resource& resource = configuration.resources.emplace_back();
        resource.span = in.advance().span;
        resource.name = in.name(phrase("the resource's name"));
        if (in.take("ON")) in.name(phrase("the kind of processor, such as PLC,"));
        parseResourceItems(in, resource, file);
        in.assume("END_RESOURCE");
        resource.span = in.from(resource.span);
    }
    in.assume("END_CONFIGURATION");
    direct.span = configuration.span = in.from(configuration.span);
    configuration.globals.swap(direct.globals);
    if (!direct.tasks.empty() || !direct.instances.empty()) configuration.resources.push_back(std::move(direct));
    return configuration;
}

void parseUnit(Cursor& in, ast::File& file) {
    if (in.atAny({"PROGRAM", "FUNCTION", "FUNCTION_BLOCK", "FUNCTIONBLOCK"})) {
        parsePou(in, file);
    } else if (in.atHeading({"ACTION"})) {
        parseAction(in, file);
    } else if (in.atHeading({"INTERFACE", "CLASS", "METHOD", "PROPERTY"})) {
        skipObjectOrientedUnit(in, file);
    } else if (in.take("VAR_CONFIG")) {
        parseSettings(in, file.settings);
    } else if (in.at("CONFIGURATION")) {
        file.configurations.push_back(parseConfiguration(in, file));
    } else if (in.at("VAR_GLOBAL")) {
        file.globals.push_back(*parseVariableBlock(in));
    } else if (in.take("TYPE")) {
        for (ast::Declaration& type : parseDeclarations(in, "END_TYPE")) file.types.push_back(std::move(type));
    } else if (!in.take(";")) {
        if (in.atHeading({"NAMESPACE", "USING"}) || in.at("END_NAMESPACE")) in.refuse(msg("namespaces"));
        in.fail(msg("PROGRAM, FUNCTION, FUNCTION_BLOCK, TYPE, VAR_GLOBAL or CONFIGURATION"));
    }
}

void parseUnits(Cursor& in, ast::File& result, const PartEnd& mayEnd = {}) {
    while (!in.atEnd()) {
        const std::size_t start = in.position();
        if (mayEnd && start > 0 && in.atAny({"PROGRAM", "FUNCTION", "FUNCTION_BLOCK", "TYPE", "VAR_GLOBAL"}) &&
            mayEnd(in.from({}).end))
            return;
        in.release();
        try {
            parseUnit(in, result);
        } catch (const Unparsable&) {
            if (in.position() == start) in.advance();
            while (!in.atUnitBoundary() || in.peek().upper().starts_with("END_")) in.advance();
        }
    }
}

}  // namespace

ast::File parse(std::string_view text, std::uint32_t file) { return parsePart(text, file, {}).tree; }

Part parsePart(std::string_view text, std::uint32_t file, const PartEnd& mayEnd) {
    Part part;
    Cursor in(text, file, part.tree.diagnostics);
    parseUnits(in, part.tree, mayEnd);
    std::ranges::stable_sort(part.tree.diagnostics, {}, &Diagnostic::span);
    part.size = in.atEnd() ? std::uint32_t(text.size()) : in.from({}).end;
    // The next part reports what the lexer found in looking ahead.
    if (!in.atEnd())
        std::erase_if(part.tree.diagnostics, [&](const Diagnostic& each) {
            return each.span.begin >= part.size && each.span != in.peek().span;
        });
    part.reach = in.reach();
    part.reachesBack = in.reachesBack;
    return part;
}

void parseInto(ast::File& tree, const Fragment& units, std::uint32_t file) {
    Cursor in(units, file, tree.diagnostics);
    parseUnits(in, tree);
}

ast::Body parseStatements(const Fragment& statements, std::uint32_t file, std::vector<Diagnostic>& diagnostics) {
    Cursor in(statements, file, diagnostics);
    try {
        ast::Body body = parseBody(in);
        if (!in.atEnd()) in.reportExpected(msg("a statement"));
        return body;
    } catch (const Unparsable&) {
        return {};
    }
}

ast::Expr parseValue(const Fragment& expression, std::uint32_t file, std::vector<Diagnostic>& diagnostics) {
    Cursor in(expression, file, diagnostics);
    try {
        ast::Expr value = parseExpression(in);
        if (!in.atEnd()) in.fail(msg("an operator"));
        return value;
    } catch (const Unparsable&) {
        return {};
    }
}

}  // namespace bumpless
