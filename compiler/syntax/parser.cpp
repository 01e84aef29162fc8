#include "compiler/syntax/parser.h"

#include "compiler/syntax/cursor.h"

namespace bumpless {
namespace {

/// Reports a feature by its name, once, instead of everything that follows from not knowing it.
void refuseUnsupported(Cursor& in, Cursor::Words words) {
    if (!in.atAny(words) || in.peek(1).kind != TokenKind::Name) return;
    in.report(Code::Unsupported, in.peek().span, in.peek().upper + " is not supported yet");
    throw Unparsable{};
}

void parsePou(Cursor& in, ast::File& file) {
    ast::Pou pou;
    for (const Token* before : in.trivia()) {
        if (before->kind == TokenKind::Comment) pou.comment = commentText(*before);
    }
    const Token& keyword = in.advance();
    if (keyword.upper != "PROGRAM")
        pou.kind = keyword.upper == "FUNCTION" ? ast::PouKind::Function : ast::PouKind::FunctionBlock;
    pou.name = in.name("a name");
    refuseUnsupported(in, {"EXTENDS", "IMPLEMENTS"});
    if (pou.kind == ast::PouKind::Function && in.take(":")) pou.result = parseType(in);
    in.take(";");
    while (auto block = parseVariableBlock(in)) pou.blocks.push_back(std::move(*block));
    refuseUnsupported(in, {"METHOD", "PROPERTY", "ACTION", "INITIAL_STEP"});
    pou.body = parseBody(in);
    in.assume("END_" + keyword.upper);
    pou.span = in.from(keyword.span);
    file.pous.push_back(std::move(pou));
}

ast::Task parseTask(Cursor& in) {
    ast::Task task;
    task.span = in.advance().span;
    task.name = in.name("the task's name");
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
    instance.name = in.name("the instance's name");
    if (in.take("WITH")) instance.task = in.name("a task's name");
    in.expect(":");
    instance.program = in.name("a program's name");
    if (in.take("(")) instance.connections = parseArguments(in);
    in.assume(";");
    instance.span = in.from(instance.span);
    return instance;
}

void parseResourceItems(Cursor& in, ast::Resource& resource) {
    while (!in.at("RESOURCE") && (in.at("PROGRAM") || !in.atUnitBoundary())) {
        try {
            if (auto block = parseVariableBlock(in)) {
                resource.globals.push_back(std::move(*block));
            } else if (in.at("TASK")) {
                resource.tasks.push_back(parseTask(in));
            } else if (in.at("PROGRAM")) {
                resource.instances.push_back(parseInstance(in));
            } else if (in.atAny({"VAR_CONFIG", "VAR_ACCESS"})) {
                in.report(Code::Unsupported, in.peek().span, in.peek().upper + " is not supported yet");
                while (!in.atUnitBoundary() && !in.take("END_VAR")) in.advance();
            } else if (!in.take(";")) {
                in.fail("VAR_GLOBAL, TASK or PROGRAM");
            }
        } catch (const Unparsable&) {
            while (!in.atUnitBoundary() && !in.at("RESOURCE") && !in.take(";")) in.advance();
        }
    }
}

ast::Configuration parseConfiguration(Cursor& in) {
    ast::Configuration configuration;
    configuration.span = in.advance().span;
    ast::Resource direct;
    direct.name = configuration.name = in.name("the configuration's name");
    for (parseResourceItems(in, direct); in.at("RESOURCE"); parseResourceItems(in, direct)) {
        ast::Resource& resource = configuration.resources.emplace_back();
        resource.span = in.advance().span;
        resource.name = in.name("the resource's name");
        if (in.take("ON")) in.name("the kind of processor, such as PLC,");
        parseResourceItems(in, resource);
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
    if (in.atAny({"PROGRAM", "FUNCTION", "FUNCTION_BLOCK"})) {
        parsePou(in, file);
    } else if (in.at("CONFIGURATION")) {
        file.configurations.push_back(parseConfiguration(in));
    } else if (in.at("VAR_GLOBAL")) {
        file.globals.push_back(*parseVariableBlock(in));
    } else if (in.take("TYPE")) {
        for (ast::Declaration& type : parseDeclarations(in, "END_TYPE")) file.types.push_back(std::move(type));
    } else if (!in.take(";")) {
        refuseUnsupported(in, {"INTERFACE", "CLASS", "NAMESPACE", "METHOD", "PROPERTY", "ACTION"});
        in.fail("PROGRAM, FUNCTION, FUNCTION_BLOCK, TYPE, VAR_GLOBAL or CONFIGURATION");
    }
}

}  // namespace

ast::File parse(std::string_view text, std::uint32_t file) {
    ast::File result;
    Cursor in(text, file, result.diagnostics);
    while (!in.atEnd()) {
        const std::size_t start = in.position();
        try {
            parseUnit(in, result);
        } catch (const Unparsable&) {
            if (in.position() == start) in.advance();
            while (!in.atUnitBoundary() || in.peek().upper.starts_with("END_")) in.advance();
        }
    }
    return result;
}

}  // namespace bumpless
