// Reads what the program says.
#pragma once

#include <map>
#include <nlohmann/json.hpp>
#include <string>

#include "program/run.hpp"
#include "support/catch.hpp"

/// For runs that are about neither the simulation nor the interval.
inline const std::string briefly = " --max-paths 128 --resamples 0";

/// One of the made-up files in records/, each with one fault of real ones.
inline std::string record(const std::string& name) { return "'" RUIN_RECORDS_PATH "/" + name + ".csv'" + briefly; }

inline int count(const std::string& text, const std::string& part) {
  int found = 0;
  for (auto place = text.find(part); place != std::string::npos; place = text.find(part, place + 1)) ++found;
  return found;
}

inline nlohmann::json parsed(const outcome& result) {
  INFO(result.err);
  REQUIRE(result.status == 0);
  return nlohmann::json::parse(result.out);
}

inline nlohmann::json report(const workspace& here, const std::string& arguments) {
  return parsed(here.run(arguments + " --format json"));
}

/// For the built-in book. Tests that give the same arguments share one run.
inline const outcome& example_run(const std::string& arguments) {
  static std::map<std::string, outcome> runs;
  if (!runs.contains(arguments)) runs.emplace(arguments, workspace().run(arguments));
  return runs.at(arguments);
}

inline nlohmann::json example_report(const std::string& arguments) {
  return parsed(example_run(arguments + " --format json"));
}

inline double at(const nlohmann::json& found, const char* path) {
  return found.at(nlohmann::json::json_pointer(path)).get<double>();
}

inline void check_refusal(const workspace& here, const std::string& arguments, const std::string& cause) {
  INFO(arguments);
  const outcome result = here.run(arguments);
  CHECK(result.status == 1);
  CHECK(result.out.empty());
  CHECK_THAT(result.err, contains(cause));
}
