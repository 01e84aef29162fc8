#include "compiler/semantics/configuration.h"

#include <algorithm>

#include "compiler/semantics/calls.h"
#include "compiler/semantics/conversions.h"
#include "compiler/semantics/declarations.h"
#include "compiler/semantics/expressions.h"
#include "compiler/semantics/initialisers.h"

namespace bumpless::sem {
namespace {

constexpr std::int64_t kDefaultIntervalNs = 10'000'000;
constexpr std::int64_t kLongestIntervalNs = 86'400'000'000'000;
constexpr int kLowestPriority = 255;

class Scheduler {
public:
    Scheduler(const Scope& scope, ProjectUsage& usage)
        : scope_(scope), builder_(scope.builder), cores_(builder_.model().cores), usage_(usage) {}

    void addCore(const ast::Resource& resource) {
        claim(coreNames_, resource.name);
        Core& core = cores_.emplace_back();
        core.name = resource.name.text;
        core.span = resource.name.span;
        Names tasks;
        for (const ast::Task& task : resource.tasks)
            if (claim(tasks, task.name)) core.tasks.push_back(checkTask(task));
        // A NAME such as Core.X must mean one thing.
        Names instances;
        for (const ast::VariableBlock& block : resource.globals)
            for (const ast::Declaration& declaration : block.declarations)
                for (const ast::Name& name : declaration.names) instances.emplace(keyOf(name.text), name.span);
        for (const ast::Instance& instance : resource.instances)
            if (claim(instances, instance.name)) addInstance(core, instance);
    }

    void runEveryProgram() {
        for (const PouEntry& entry : scope_.symbols.pous()) {
            if (entry.pou->kind != PouKind::Program) continue;
            if (cores_.empty()) cores_.push_back({"Core1", entry.pou->span, {}, {}, {}});
            defaultTask(cores_.front()).instances.push_back(instantiate(entry, entry.syntax->name, {}, false));
        }
    }

private:
    using Names = std::unordered_map<std::string, Span>;

    bool claim(Names& names, const ast::Name& name) {
        const auto [first, added] = names.try_emplace(keyOf(name.text), name.span);
        if (!added) reportDuplicate(builder_, name, first->second);
        return added;
    }

    static Task* findTask(Core& core, std::string_view name) {
        const auto found =
            std::ranges::find_if(core.tasks, [&](const Task& task) { return equalsIgnoringCase(task.name, name); });
        return found == core.tasks.end() ? nullptr : &*found;
    }

    /// It has no place of its own in the text, so it has its core's.
    static Task& defaultTask(Core& core) {
        if (!core.tasks.empty() && core.tasks.back().span == core.span) return core.tasks.back();
        std::string name = "DefaultTask";
        while (findTask(core, name) != nullptr) name += '_';
        return core.tasks.emplace_back(Task{name, core.span, kDefaultIntervalNs, kLowestPriority, {}});
    }

    void setInterval(Task& task, const ast::Expr& syntax) {
        const Expr* value = checkValue(scope_, syntax);
        if (!isDuration(value->type)) value = checkValueAs(scope_, syntax, elementary(TypeKind::Time), "INTERVAL");
        if (failed(requireConstant(builder_, value))) return;
        const std::int64_t tick = tickOf(value->type);
        if (value->integer > kLongestIntervalNs / tick || value->integer <= 0)
            builder_.error(Code::BadConfiguration, syntax.span, "INTERVAL must be above zero and at most one day",
                           "A TIME counts whole milliseconds; write a shorter interval as in LTIME#500us");
        else
            task.intervalNs = value->integer * tick;
    }

    void setPriority(Task& task, const ast::Expr& syntax) {
        const Expr* value =
            requireConstant(builder_, checkValueAs(scope_, syntax, elementary(TypeKind::Lint), "PRIORITY"));
        if (value->integer < 0 || value->integer > kLowestPriority)
            builder_.error(Code::BadConfiguration, syntax.span,
                           "PRIORITY must be from 0 to " + std::to_string(kLowestPriority));
        else
            task.priority = static_cast<int>(value->integer);
    }

    Task checkTask(const ast::Task& syntax) {
        Task task{syntax.name.text, syntax.name.span, kDefaultIntervalNs, 0, {}};
        Names given;
        for (const ast::Argument& setting : syntax.settings) {
            const std::string key = keyOf(setting.name.text);
            if (!claim(given, setting.name)) continue;
            if (key == "INTERVAL")
                setInterval(task, setting.value);
            else if (key == "PRIORITY")
                setPriority(task, setting.value);
            else if (key == "SINGLE")
                builder_.error(Code::Unsupported, setting.name.span, "event tasks (SINGLE) are not supported",
                               "Give the task an INTERVAL");
            else
                builder_.error(Code::BadConfiguration, key.empty() ? setting.value.span : setting.name.span,
                               "a task's settings are INTERVAL and PRIORITY, each given by name");
        }
        if (given.size() == given.count("PRIORITY"))
            builder_.error(Code::BadConfiguration, task.span, "task " + quoted(task.name) + " needs an INTERVAL");
        return task;
    }

    void addInstance(Core& core, const ast::Instance& syntax) {
        Task* task = syntax.task ? findTask(core, syntax.task->text) : &defaultTask(core);
        if (task == nullptr)
            builder_.error(Code::UnknownName, syntax.task->span,
                           core.name + " has no task " + quoted(syntax.task->text));
        const PouEntry* program = scope_.symbols.findPou(syntax.program);
        if (program == nullptr || program->pou->kind != PouKind::Program) {
            builder_.error(Code::UnknownName, syntax.program.span, "there is no program " + quoted(syntax.program.text),
                           scope_.symbols.suggestCallee(scope_, syntax.program.text));
            return;
        }
        scope_.symbols.noteReference(scope_, syntax.program.span, program->pou->span);
        if (task != nullptr)
            task->instances.push_back(instantiate(*program, syntax.name, syntax.connections, syntax.retain));
    }

    Instance instantiate(const PouEntry& entry, const ast::Name& name, std::span<const ast::Argument> connections,
                         bool retain) {
        Variable& variable = builder_.variable(name.text, name.span, entry.pou->type, Section::Local);
        variable.retain = retain;
        Instance instance{name.text, name.span, entry.pou, entry.shape.initial, {}, {}, &variable};
        Scope scope = scope_;
        scope.usage = &usage_.connections[&variable];
        for (const ast::Argument& connection : connections) connect(scope, instance, connection);
        for (const Variable* own : entry.pou->variables)
            if (own->section == Section::InOut)
                builder_.error(Code::Unsupported, own->span, "VAR_IN_OUT in a program is not supported",
                               "Use VAR_EXTERNAL");
        return instance;
    }

    void connect(const Scope& scope, Instance& instance, const ast::Argument& connection) {
        const Span span = connection.name.text.empty() ? connection.value.span : connection.name.span;
        const Variable* own = findMember(instance.program->type, connection.name.text);
        if (own == nullptr || own->location || own->section != (connection.output ? Section::Output : Section::Input)) {
            builder_.error(Code::BadConfiguration, span,
                           std::string("this must name an ") + (connection.output ? "output" : "input") + " of " +
                               instance.program->name);
            return;
        }
        const Expr* member = builder_.member(builder_.use(instance.variable, span), own, span);
        if (connection.output)
            instance.after.push_back(connectOutput(scope, member, connection));
        else
            instance.before.push_back(builder_.assign(
                member, checkValueAs(scope, connection.value, own->type, "input " + quoted(own->name)), span));
    }

    const Scope& scope_;
    Builder& builder_;
    std::vector<Core>& cores_;
    ProjectUsage& usage_;
    Names coreNames_;
};

}  // namespace

void schedule(const Scope& scope, const ast::Configuration* configuration, ProjectUsage& usage) {
    Scheduler scheduler(scope, usage);
    bool schedulesAny = false;
    if (configuration != nullptr) {
        for (const ast::Resource& resource : configuration->resources) {
            scheduler.addCore(resource);
            schedulesAny = schedulesAny || !resource.instances.empty();
        }
    }
    if (!schedulesAny) scheduler.runEveryProgram();
}

}  // namespace bumpless::sem
