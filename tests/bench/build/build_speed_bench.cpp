// Times `bumpless build` on generated plants, from the start of the process to the image on disk.
// With a folder and a number of lines, it only writes such a plant there, for a profiler.

#include <fcntl.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <QElapsedTimer>
#include <QTemporaryDir>
#include <algorithm>
#include <cstdio>

#include "tests/support/command_line.h"
#include "tests/support/paths.h"
#include "tests/support/samples/large_project.h"

using namespace bumpless;

namespace {

struct Cost {
    double seconds = 0, processorSeconds = 0, megabytes = 0;
};

Cost build(const std::string& folder) {
    const std::string program = test::programPath("bumpless").toStdString(), image = folder + ".image";
    const char* arguments[] = {program.c_str(), "build", folder.c_str(), "-o", image.c_str(), nullptr};
    posix_spawn_file_actions_t quiet;
    posix_spawn_file_actions_init(&quiet);
    for (const int stream : {STDOUT_FILENO, STDERR_FILENO})
        posix_spawn_file_actions_addopen(&quiet, stream, "/dev/null", O_WRONLY, 0);
    QElapsedTimer clock;
    clock.start();
    pid_t child = 0;
    int status = -1;
    rusage used{};
    if (posix_spawn(&child, arguments[0], &quiet, nullptr, const_cast<char**>(arguments), environ) == 0)
        wait4(child, &status, 0, &used);
    posix_spawn_file_actions_destroy(&quiet);
    if (status != 0) throw std::runtime_error("the build of " + folder + " failed");
    const auto secondsOf = [](timeval time) { return double(time.tv_sec) + double(time.tv_usec) / 1e6; };
    return {double(clock.nsecsElapsed()) / 1e9, secondsOf(used.ru_utime) + secondsOf(used.ru_stime),
            double(used.ru_maxrss) * 1024 / 1e6};
}

void measure(const std::string& folder, std::size_t wanted, bool inOneFile) {
    std::vector<SourceFile> files = test::largeProject(wanted);
    if (inOneFile) files = {test::joined(files)};
    test::writeProject(files, folder);
    std::vector<Cost> runs(7);
    std::ranges::generate(runs, [&] { return build(folder); });
    std::ranges::sort(runs, {}, &Cost::seconds);
    const Cost& median = runs[runs.size() / 2];
    const std::size_t lines = test::countLines(files);
    std::printf("%8zu %6zu %9.3f %9.3f %10.3f %8.0f %10.2f\n", lines, files.size(), median.seconds, runs.back().seconds,
                median.processorSeconds, median.megabytes, median.seconds * 1e6 / double(lines));
    if (test::runBumpless({"run", folder.c_str(), "--cycles", "3", "--print", "U1.total"}).out != "U1.total = 3\n")
        throw std::runtime_error("the plant in " + folder + " does not run as it should");
}

}  // namespace

int main(int argc, char** argv) try {
    if (argc == 3) {
        test::writeProject(test::largeProject(std::stoul(argv[2])), argv[1]);
        return 0;
    }
    const QTemporaryDir root;
    std::printf("Source to image, of 7 runs\n   Lines  Files  Median s  Worst s  Processor s  Peak MB  us a line\n");
    for (const int lines : {10'000, 30'000, 100'000, 200'000})
        measure(root.filePath(QString::number(lines)).toStdString(), lines, false);
    measure(root.filePath("one").toStdString(), 100'000, true);
    return 0;
} catch (const std::exception& failure) {
    std::fprintf(stderr, "%s\n", failure.what());
    return 1;
}
