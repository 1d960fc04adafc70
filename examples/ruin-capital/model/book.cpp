#include "model/book.hpp"

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <ruin/laws/lomax.hpp>
#include <stdexcept>
#include <system_error>
#include <utility>

#include "input/text.hpp"
#include "support/platform.hpp"
#include "support/wording.hpp"

namespace ruin_capital {
namespace {

loss_file example_losses() {
  constexpr int count = 2000;
  const auto law = ruin::lomax({.shape = 2.2, .scale = 4});
  loss_file file;
  for (int i = 0; i < count; ++i) file.amounts.push_back(law.quantile((i + 0.5) / count));
  file.no_exposure = "the example book has no dates";
  return file;
}

std::ifstream open_losses(const std::string& path, const std::string& name) {
  const std::filesystem::path file = platform::path_of(path);
  // First, since Windows would only say that permission is denied.
  std::error_code ignored;
  if (std::filesystem::is_directory(file, ignored))
    throw std::runtime_error("cannot read " + name + ": it is a folder");
  std::ifstream in(file, std::ios::binary);
  if (!in) throw std::runtime_error("cannot read " + name + ": " + std::generic_category().message(errno));
  return in;
}

read_options reading_of(const settings& asked) {
  read_options options = asked.reading;
  options.need_exposure = !asked.years;
  return options;
}

struct recorded_loss {
  double amount;
  bool censored;
  double time;
};

/// Equal amounts have an order too, so that no result depends on that of the rows.
bool comes_before(const recorded_loss& a, const recorded_loss& b) {
  if (a.amount != b.amount) return a.amount < b.amount;
  if (a.censored != b.censored) return b.censored;
  return (std::isnan(a.time) ? 0 : a.time) < (std::isnan(b.time) ? 0 : b.time);
}

// A record with a loss above --max-loss was not capped there, so then its losses are all known in full.
std::vector<recorded_loss> censored_losses(const loss_file& file, const settings& asked,
                                           std::vector<std::string>& notices) {
  const double cap = asked.max_loss == std::ranges::max(file.amounts) ? asked.max_loss.value_or(0) : HUGE_VAL;
  std::vector<recorded_loss> losses;
  losses.reserve(file.amounts.size());
  std::size_t above = 0;
  for (std::size_t i = 0; i < file.amounts.size(); ++i) {
    const double amount = file.amounts[i], limit = std::min(cap, file.limits.empty() ? HUGE_VAL : file.limits[i]);
    if (amount > limit) ++above;
    losses.push_back({std::min(amount, limit), amount >= limit, file.times.empty() ? NAN : file.times[i]});
  }
  if (above > 0)
    notices.push_back("cut to the policy's limit, which it passes: " + counted(above, "loss") +
                      " (--policy-limit-column)");
  return losses;
}

// A limit moves with its loss, so that the share of losses at their limits stays as recorded.
void inflate(std::vector<recorded_loss>& losses, double inflation, book& record) {
  if (!record.exposure) throw std::domain_error("--inflation needs the year of each loss, but " + record.no_exposure);
  const int last = record.exposure->last_year;
  for (std::size_t i = 0; i < losses.size(); ++i) {
    if (std::isnan(losses[i].time)) continue;
    const double factor = std::pow(1 + inflation, last - std::floor(losses[i].time));
    losses[i].amount *= factor;
    if (!record.limits.empty()) record.limits[i] *= factor;
    if (!std::isnormal(losses[i].amount)) {
      throw std::domain_error("--inflation is " + plain(inflation) +
                              ", but must leave each loss a positive finite number");
    }
  }
  record.notices.push_back(std::string(record.limits.empty() ? "the losses" : "the losses and their limits") +
                           " are moved by " + percent(inflation) + " a year to the money of " + std::to_string(last));
}

book book_of(const loss_file& file, std::string source, double years, const settings& asked) {
  book record{.source = std::move(source),
              .losses = {},
              .years = years,
              .notices = file.notices,
              .exposure = file.exposure,
              .no_exposure = file.no_exposure,
              .limits = file.limits,
              .unused_limits = file.unused_limits,
              .repeats = file.repeats};
  if (file.exposure && !asked.years) {
    record.notices.push_back("the losses are taken to cover " + years_in_words(years) + ": " +
                             file.exposure->derivation + "; --years sets another period");
  }
  std::vector<recorded_loss> losses = censored_losses(file, asked, record.notices);
  if (asked.inflation != 0) inflate(losses, asked.inflation, record);
  std::sort(losses.begin(), losses.end(), comes_before);
  std::ranges::sort(record.limits);
  for (const auto& [amount, censored, time] : losses) {
    record.losses.push_back({amount, censored});
    if (file.exposure) record.times.push_back(time);
  }
  return record;
}

}  // namespace

book_source::book_source(const settings& asked) : options_(reading_of(asked)) {
  if (!asked.file) {
    file_ = example_losses();
    return;
  }
  const bool piped = *asked.file == "-";
  name_ = piped ? "standard input" : input::printable(*asked.file, std::string::npos);
  std::ifstream file = piped ? std::ifstream() : open_losses(*asked.file, name_);
  try {
    const loss_source& text = text_.emplace(piped ? platform::standard_input() : file, options_);
    if (!text.sheet().empty()) name_ += ", sheet " + input::in_quotes(text.sheet());
    file_ = text.parse(options_);
  } catch (const input_error& error) {
    throw std::runtime_error(name_ + ": " + error.what());
  }
}

book book_source::load(const settings& asked) const {
  if (!text_) {
    book record = book_of(file_, "built-in example book (made-up losses; name a CSV file to use your own)",
                          asked.years.value_or(10), asked);
    record.threshold = 10;
    return record;
  }
  std::optional<loss_file> again;
  if (reading_of(asked) != options_) again = text_->parse(reading_of(asked));
  const loss_file& file = again ? *again : file_;
  const std::string column = file.column.starts_with("column ") ? file.column : "column \"" + file.column + '"';
  return book_of(file, name_ + ", " + column, asked.years ? *asked.years : file.exposure.value().years, asked);
}

bool gives_same_book(const settings& a, const settings& b) {
  return a.reading == b.reading && a.years == b.years && a.inflation == b.inflation && a.max_loss == b.max_loss;
}

}  // namespace ruin_capital
