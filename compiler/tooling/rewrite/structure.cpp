#include "compiler/tooling/rewrite/structure.h"

#include <algorithm>

namespace bumpless::rewrite {
namespace {

std::string taskLine(const std::string& name, const std::string& interval, int priority = 1) {
    return "TASK " + name + "(INTERVAL := " + interval + ", PRIORITY := " + std::to_string(priority) + ");";
}

std::string instanceLine(const std::string& name, const std::string& task, const std::string& program) {
    return "PROGRAM " + name + " WITH " + task + " : " + program + ";";
}

}  // namespace

std::string newUnit(UnitKind kind, const std::string& name) {
    const std::string inputs = "\n  VAR_INPUT\n  END_VAR";
    const std::string rest = "\n  VAR\n  END_VAR\n\n";
    switch (kind) {
    case UnitKind::Program: return "PROGRAM " + name + rest + "END_PROGRAM\n";
    case UnitKind::FunctionBlock:
        return "FUNCTION_BLOCK " + name + inputs + "\n  VAR_OUTPUT\n  END_VAR" + rest + "END_FUNCTION_BLOCK\n";
    case UnitKind::Function: return "FUNCTION " + name + " : BOOL" + inputs + rest + "END_FUNCTION\n";
    case UnitKind::Structure: return "TYPE\n  " + name + " : STRUCT\n    value : INT;\n  END_STRUCT;\nEND_TYPE\n";
    case UnitKind::Enumeration: return "TYPE\n  " + name + " : (Idle, Active);\nEND_TYPE\n";
    }
    return {};
}

std::string newConfiguration(const std::vector<std::vector<std::string>>& programsByCore) {
    std::string text = "CONFIGURATION Plant\n";
    for (std::size_t i = 0; i < programsByCore.size(); ++i) {
        text += "  RESOURCE Core" + std::to_string(i + 1) + " ON PLC\n    " +
                taskLine("Cyclic", i == 0 ? "T#10ms" : "T#100ms") + "\n";
        for (const std::string& program : programsByCore[i])
            text += "    " + instanceLine(program, "Cyclic", program) + "\n";
        text += "  END_RESOURCE\n";
    }
    return text + "END_CONFIGURATION\n";
}

Edit addCore(const Sources& sources, const ast::Configuration& configuration, const std::string& name) {
    return insertInto(sources, configuration.span,
                      "RESOURCE " + name + " ON PLC\n  " + taskLine("Cyclic", "T#100ms") + "\nEND_RESOURCE");
}

Edit addTask(const Sources& sources, const ast::Resource& core, const std::string& name) {
    const std::string line = taskLine(name, "T#100ms");
    return core.instances.empty() ? insertInto(sources, core.span, line)
                                  : insertBefore(sources, core.instances.front().span, line);
}

Edit addInstance(const Sources& sources, const ast::Resource& core, const std::string& task, const std::string& name,
                 const std::string& program) {
    return insertInto(sources, core.span, instanceLine(name, task, program));
}

std::string taskSetting(const Sources& sources, const ast::Task& task, std::string_view setting) {
    for (const ast::Argument& argument : task.settings) {
        if (equalsIgnoringCase(argument.name.text, setting)) return sources.text(argument.value.span);
    }
    return {};
}

Edit configureTask(const ast::Task& task, const std::string& interval, int priority) {
    return {task.span, taskLine(task.name.text, interval, priority)};
}

bool runsIn(const ast::Instance& instance, const ast::Task& task) {
    return instance.task && equalsIgnoringCase(instance.task->text, task.name.text);
}

Edits renameTask(const ast::Resource& core, const ast::Task& task, const std::string& name) {
    Edits edits{{task.name.span, name}};
    for (const ast::Instance& instance : core.instances) {
        if (runsIn(instance, task)) edits.push_back({instance.task->span, name});
    }
    return edits;
}

Edits removeTask(const Sources& sources, const ast::Resource& core, const ast::Task& task) {
    Edits edits{remove(sources, task.span)};
    for (const ast::Instance& instance : core.instances) {
        if (runsIn(instance, task)) edits.push_back(remove(sources, instance.span));
    }
    return edits;
}

}  // namespace bumpless::rewrite
