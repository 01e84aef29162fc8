#pragma once

#include <string>

/// Local stations: a folder with credentials and an application, and the controller processes that run from it.
/// These calls block, and throw std::runtime_error with a sentence for the user.
namespace bumpless::station {

/// Creates the station if the folder is missing or empty, starts it in the background unless it is running,
/// and returns once it answers. Connect with link::Target::fromStation(folder).
/// The controller's programs are taken from `programFolder`, or else found beside the running executable.
/// Returns false if the station was running already.
bool start(const std::string& folder, const std::string& programFolder = {});

/// Returns once its processes have gone, or false if it was not running.
bool stop(const std::string& folder);

bool isRunning(const std::string& folder);

}  // namespace bumpless::station
