// The program's report from some of its steps, run in this process. No flag spares a run the simulation and the table,
// which take most of its time, so a test of the fit, of the solver's capital or of the checks leaves them out here.
#pragma once

#include <wordexp.h>

#include <filesystem>
#include <memory>
#include <nlohmann/json.hpp>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

#include "command_line/command_line.hpp"
#include "model/assess.hpp"
#include "model/checks/checks.hpp"
#include "model/study.hpp"
#include "output/report.hpp"
#include "program/run.hpp"

/// What the program makes of these arguments, as a shell would split them, in this folder.
inline ruin_capital::settings settings_of(const workspace& here, const std::string& arguments) {
  wordexp_t split;
  if (wordexp(arguments.c_str(), &split, WRDE_NOCMD) != 0) throw std::invalid_argument("cannot split " + arguments);
  const std::vector<std::string> words(split.we_wordv, split.we_wordv + split.we_wordc);
  wordfree(&split);
  ruin_capital::settings asked = ruin_capital::parse_command_line(words).value();
  if (asked.file) asked.file = (std::filesystem::path(here.folder()) / *asked.file).string();
  return asked;
}

struct fitted_book {
  explicit fitted_book(const ruin_capital::settings& asked)
      : source(asked), subject(source, asked, std::make_shared<const ruin_capital::book>(source.load(asked))) {}

  ruin_capital::book_source source;
  ruin_capital::scenario subject;
};

/// The year's end and the checks each include the capital, and neither includes the other.
enum class step { fit, capital, year_end, checks };

/// As `report`, with nothing under the keys of the other steps.
inline nlohmann::json report_of(step last, const workspace& here, const std::string& arguments) {
  using namespace ruin_capital;
  const fitted_book fitted(settings_of(here, arguments));
  const scenario& subject = fitted.subject;
  assessment found = outline_of(subject);
  requirement& answer = found.requirements.emplace_back(requirement{subject.horizon(), subject.target()});
  progress_line progress;
  const study work(subject, progress, found.notices);
  if (last != step::fit) solve_capital(work, answer);
  if (last == step::year_end) find_year_end(work, answer);
  if (last == step::checks) found.checked = check_model(subject, answer.capital);
  std::ostringstream out;
  write_json(out, subject.asked, found);
  return nlohmann::json::parse(out.str());
}
