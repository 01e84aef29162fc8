#pragma once

// The text of new cores, tasks, POUs and types.

#include "compiler/tooling/rewrite/edits.h"

namespace bumpless::rewrite {

enum class UnitKind : std::uint8_t { Program, FunctionBlock, Function, Structure, Enumeration };

/// The content of a file for a new POU or type.
std::string newUnit(UnitKind kind, const std::string& name);

/// A configuration with one core for each list of programs. Each program runs under its own name.
std::string newConfiguration(const std::vector<std::vector<std::string>>& programsByCore);

Edit addCore(const Sources& sources, const ast::Configuration& configuration, const std::string& name);
Edit addTask(const Sources& sources, const ast::Resource& core, const std::string& name);
Edit addInstance(const Sources& sources, const ast::Resource& core, const std::string& task, const std::string& name,
                 const std::string& program);

/// The text of INTERVAL or PRIORITY, or nothing.
std::string taskSetting(const Sources& sources, const ast::Task& task, std::string_view setting);
Edit configureTask(const ast::Task& task, const std::string& interval, int priority);

/// These take care of the task's program instances too.
Edits renameTask(const ast::Resource& core, const ast::Task& task, const std::string& name);
Edits removeTask(const Sources& sources, const ast::Resource& core, const ast::Task& task);

bool runsIn(const ast::Instance& instance, const ast::Task& task);

}  // namespace bumpless::rewrite
