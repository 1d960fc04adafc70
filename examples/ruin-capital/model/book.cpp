#include "model/book.hpp"

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <fstream>
#include <ruin/laws/lomax.hpp>
#include <stdexcept>
#include <system_error>
#include <utility>

#include "support/platform.hpp"
#include "support/wording.hpp"

namespace ruin_capital {
namespace {

book example_book(const settings& asked) {
  constexpr int count = 2000;
  const auto law = ruin::lomax({.shape = 2.2, .scale = 4});
  std::vector<double> losses;
  losses.reserve(count);
  for (int i = 0; i < count; ++i) losses.push_back(law.quantile((i + 0.5) / count));
  return {.source = "built-in example book (made-up losses; name a CSV file to use your own)",
          .losses = std::move(losses),
          .years = asked.years.value_or(10),
          .notices = {},
          .threshold = 10};
}

book read_book(std::istream& in, const std::string& name, const settings& asked) {
  read_options options = asked.reading;
  options.need_exposure = !asked.years;
  try {
    loss_file file = read_losses(in, options);
    std::sort(file.amounts.begin(), file.amounts.end());
    const double years = asked.years ? *asked.years : file.exposure.value().years;
    if (!asked.years) {
      file.notices.push_back("the losses are taken to cover " + years_in_words(years) + ": " +
                             file.exposure.value().derivation + "; --years sets another period");
    }
    return {
        .source = name + ", " + (file.column.starts_with("column ") ? file.column : "column \"" + file.column + '"'),
        .losses = std::move(file.amounts),
        .years = years,
        .notices = std::move(file.notices)};
  } catch (const input_error& error) {
    throw std::runtime_error(name + ": " + error.what());
  }
}

}  // namespace

book load_book(const settings& asked) {
  if (!asked.file) return example_book(asked);
  const std::string& path = *asked.file;
  if (path == "-") return read_book(platform::standard_input(), "standard input", asked);
  const std::filesystem::path file = platform::path_of(path);
  // First, since Windows would only say that permission is denied.
  std::error_code ignored;
  if (std::filesystem::is_directory(file, ignored))
    throw std::runtime_error("cannot read " + path + ": it is a folder");
  std::ifstream in(file, std::ios::binary);
  if (!in) throw std::runtime_error("cannot read " + path + ": " + std::generic_category().message(errno));
  return read_book(in, path, asked);
}

}  // namespace ruin_capital
