// A book, fitted and priced under one set of flags.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "model/assessment.hpp"
#include "model/book.hpp"
#include "model/book_solver.hpp"
#include "model/loss_model.hpp"
#include "model/yearly_counts.hpp"

namespace ruin_capital {

struct scenario {
  /// The source must outlive the scenario. Throws std::domain_error, with the flag that helps, if there is no model.
  scenario(const book_source& from, settings flags, std::shared_ptr<const book> losses);

  /// As the same command would make it with these arguments added.
  [[nodiscard]] scenario with(const std::vector<std::string>& flags) const;
  [[nodiscard]] double target() const { return asked.targets.front(); }
  [[nodiscard]] double horizon() const { return asked.horizons.front(); }
  /// Made at the first call for each target and horizon, and kept. Not for several threads at once.
  [[nodiscard]] const book_solver& solver(double target, double horizon) const;

  const book_source* source;
  settings asked;
  std::shared_ptr<const book> record;
  std::vector<std::string> notices;  ///< Of the model; the record has its own.
  std::vector<year_of_record> years;
  std::optional<count_fit> counts;  ///< Of those years, if there are two or more.
  tail_fit fit;
  loss_model model;
  pricing price{};
  business_terms terms{};

 private:
  mutable std::map<std::pair<double, double>, book_solver> solvers_;
};

}  // namespace ruin_capital
