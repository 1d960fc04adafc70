// The table of options, in the order of --help.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "command_line/settings.hpp"

namespace ruin_capital {

struct option {
  std::string name;
  std::string help;
  /// Takes the last value given, or all those of a list. Throws std::invalid_argument on a bad one.
  std::function<void(const std::vector<std::string>&)> store;
  std::string type = "TEXT";
  std::string shown_default{};
  std::vector<std::string> choices{};  ///< If there are any, no other value is taken.
  bool is_list = false;
  std::string needs{};  ///< The name of an earlier option, without which this one is refused.
};

struct option_group {
  std::string title;
  std::vector<option> options;
};

/// They store into `s`, and show its values as their defaults.
std::vector<option_group> options_of(settings& s);

}  // namespace ruin_capital
