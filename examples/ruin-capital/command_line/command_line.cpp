#include "command_line/command_line.hpp"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <stdexcept>

#include "command_line/options.hpp"
#include "support/version.hpp"
#include "support/wording.hpp"

namespace ruin_capital {
namespace {

void add(CLI::App& app, const std::string& group, const option& each) {
  const auto store = [&each](const CLI::results_t& given) {
    each.store(given);
    return true;
  };
  CLI::Option* const added = app.add_option(each.name, CLI::callback_t(store), each.help);
  added->group(group)->type_name(each.type)->default_str(each.shown_default);
  if (each.is_list) added->delimiter(',')->take_all();
  if (!each.choices.empty()) added->check(CLI::IsMember(each.choices));
  if (!each.needs.empty()) added->needs(app.get_option(each.needs));
}

// The library's limit, in the program's words.
void check_discounts(const settings& s) {
  constexpr double least = -200;
  const double product = s.interest * std::ranges::max(s.horizons);
  if (product < least) {
    throw std::invalid_argument("--interest times --horizon is " + plain(product) + ", but must be at least " +
                                plain(least));
  }
}

}  // namespace

std::optional<settings> parse_command_line(const std::vector<std::string>& arguments) {
  settings s;
  const std::vector<option_group> groups = options_of(s);
  CLI::App app("The capital that keeps the chance of ruin at a target, from a record of losses.", "ruin-capital");
  app.allow_windows_style_options(false);  // Or on Windows /data/losses.csv would be an option.
  app.set_version_flag("--version", program_version());
  // So that the flags which a check names can be added to any command.
  app.option_defaults()->take_last();
  s.arguments = arguments;
  for (const option_group& group : groups) {
    for (const option& each : group.options) add(app, group.title, each);
  }

  try {
    app.parse(std::vector(arguments.rbegin(), arguments.rend()));  // CLI11 takes them from the back.
  } catch (const CLI::Success& answered) {
    app.exit(answered);
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    throw std::invalid_argument(std::string(error.what()) + " (see --help)");
  }
  check_discounts(s);
  return s;
}

settings with_flags(const settings& asked, const std::vector<std::string>& flags) {
  std::vector<std::string> arguments = asked.arguments;
  arguments.insert(std::ranges::find(arguments, "--"), flags.begin(), flags.end());
  return parse_command_line(arguments).value();
}

}  // namespace ruin_capital
