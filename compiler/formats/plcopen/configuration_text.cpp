#include <algorithm>
#include <charconv>
#include <cmath>
#include <utility>

#include "compiler/formats/plcopen/to_text.h"
#include "compiler/syntax/lexer.h"

namespace bumpless::plcopen {
namespace {

std::string literalOf(double microseconds) {
    const auto whole = std::llround(std::clamp(microseconds, 0.0, 1e15));
    return whole % 1000 == 0 ? "T#" + std::to_string(whole / 1000) + "ms" : "LTIME#" + std::to_string(whole) + "us";
}

/// From PT1M30.5S.
double microsecondsOf(const std::string& duration) {
    double total = 0;
    for (const char* rest = duration.c_str() + 1; *rest != 0; ++rest) {
        double number = 0;
        rest = std::from_chars(rest, duration.c_str() + duration.size(), number).ptr;
        if (*rest == 0) break;
        total += number * (*rest == 'S' ? 1e6 : *rest == 'M' ? 60e6 : *rest == 'H' ? 3600e6 : 86'400e6);
    }
    return total;
}

/// Empty if the task has none.
std::string intervalOf(const Element& task) {
    const Element& settings = dataOf(task, "tasksettings");
    const std::string& exact = settings["Interval"];
    // An interval in IEC notation is not from CODESYS, so it is newer than any settings that were kept with it.
    if (task["interval"].find('#') != std::string::npos) return task["interval"];
    if (settings.exists() && settings["KindOfTask"] != "Cyclic") return "";
    if (exact.find('#') != std::string::npos) return exact;
    const std::string& plain = task["interval"];
    double microseconds = 0;
    std::from_chars(exact.data(), exact.data() + exact.size(), microseconds);
    if (settings["IntervalUnit"] == "ms") microseconds *= 1000;
    const bool iso =
        plain.size() > 2 && plain.starts_with("P") && std::isdigit(std::uint8_t(plain[plain[1] == 'T' ? 2 : 1]));
    if (microseconds == 0 && !iso) return plain;
    if (microseconds == 0) microseconds = microsecondsOf(plain);
    return microseconds > 0 ? literalOf(microseconds) : "";
}

class ConfigurationWriter {
public:
    ConfigurationWriter(const Contents& contents, const InstanceFilter& keeps, std::string more)
        : contents_(contents), keeps_(keeps), more_(std::move(more)) {}

    Fragment run() {
        const Element none;
        std::vector<const Element*> all = contents_.configurations;
        if (all.empty() && (!contents_.resources.empty() || !more_.empty())) all.push_back(&none);
        for (const Element* whole : all) {
            std::vector<const Element*> resources = whole->all("resource");
            if (whole == all.front())
                resources.insert(resources.end(), contents_.resources.begin(), contents_.resources.end());
            if (resources.empty() && !more_.empty()) resources.push_back(&none);
            out_.at(resources.empty() ? *whole : *resources.front()) << commentText(*whole);
            out_.at(*whole) << "CONFIGURATION " << nameOf(*whole, "Plant") << "\n";
            globals(*whole, "  ");
            for (const Element* core : resources) resource(*core);
            out_ << blockText(whole->child("configVars"), "  ");
            out_ << "END_CONFIGURATION\n";
        }
        return out_.take();
    }

private:
    static std::string nameOf(const Element& element, const char* otherwise) {
        return element["name"].empty() ? otherwise : identifierFor(element["name"]);
    }

    void globals(const Element& owner, const std::string& indent) {
        for (const Element* list : owner.all("globalVars"))
            if (!isFreeStanding(contents_, *list)) out_ << blockText(*list, indent);
    }

    void task(const Element& element) {
        const std::string& event = dataOf(element, "tasksettings")["Event"];
        const std::string& single = element["single"].empty() ? event : element["single"];
        std::string interval = intervalOf(element);
        // A task that runs freely gets the usual interval.
        if (interval.empty() && single.empty()) interval = "T#10ms";
        out_.at(element) << "    TASK " << nameOf(element, "Task") << "(";
        if (!single.empty())
            (element["single"].empty() ? out_ << "SINGLE := " << single
                                       : out_ << "SINGLE := " << element.located("single"))
                << ", ";
        if (!interval.empty()) out_ << "INTERVAL := " << interval << ", ";
        const long priority = std::clamp(std::strtol(element["priority"].c_str(), nullptr, 10), 0L, 255L);
        out_ << "PRIORITY := " << std::to_string(priority) << ");\n";
    }

    void instance(const Element& element, const Element& inTask) {
        if (!keeps_(element)) return;
        const Element& extra = dataOf(element, "instance");
        out_.at(element) << "    PROGRAM " << (extra["retain"] == "true" ? "RETAIN " : "")
                         << nameOf(element, "Instance");
        if (inTask.exists()) out_ << " WITH " << nameOf(inTask, "Task");
        out_ << " : " << element.located(isCall(element) ? "name" : "typeName");
        if (!extra["connections"].empty()) out_ << "(" << extra.located("connections") << ")";
        out_ << ";\n";
    }

    void resource(const Element& element) {
        out_ << commentText(element);
        out_.at(element) << "  RESOURCE " << nameOf(element, "Core1") << " ON PLC\n";
        globals(element, "    ");
        for (const Element* each : element.all("task")) task(*each);
        for (const Element* each : element.all("task"))
            for (const Element* call : each->all("pouInstance")) instance(*call, *each);
        for (const Element* call : element.all("pouInstance")) instance(*call, {});
        out_ << std::exchange(more_, "") << "  END_RESOURCE\n";
    }

    const Contents& contents_;
    const InstanceFilter& keeps_;
    std::string more_;
    PlacedText out_;
};

}  // namespace

bool isCall(const Element& instance) { return instance["typeName"].empty(); }

Fragment configurationText(const Contents& contents, const InstanceFilter& keeps, const std::string& more) {
    return ConfigurationWriter(contents, keeps, more).run();
}

bool isFreeStanding(const Contents& contents, const Element& list) {
    std::vector<const Element*> resources = contents.resources;
    for (const Element* configuration : contents.configurations)
        for (const Element* resource : configuration->all("resource")) resources.push_back(resource);
    // With several cores, it matters which one a list belongs to.
    const auto holds = [&](const Element* resource) {
        return std::ranges::count(resource->all("globalVars"), &list) > 0;
    };
    return std::ranges::count(contents.lists, &list) > 0 &&
           (resources.size() < 2 || std::ranges::none_of(resources, holds));
}

std::string identifierFor(std::string name) {
    for (char& c : name)
        if (!std::isalnum(std::uint8_t(c))) c = '_';
    std::vector<Diagnostic> ignored;
    return tokenize(name, 0, ignored).code.front().kind == TokenKind::Name ? name : "_" + name;
}

}  // namespace bumpless::plcopen
