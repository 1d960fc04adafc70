// A book, fitted and priced under one set of flags.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "model/assessment.hpp"
#include "model/book.hpp"
#include "model/loss_model.hpp"

namespace ruin_capital {

struct scenario {
  /// The source must outlive the scenario. Throws std::domain_error, with the flag that helps, if there is no model.
  scenario(const book_source& from, settings flags, std::shared_ptr<const book> losses);

  /// As the same command would make it with these arguments added.
  [[nodiscard]] scenario with(const std::vector<std::string>& flags) const;
  [[nodiscard]] double target() const { return asked.targets.front(); }
  [[nodiscard]] double horizon() const { return asked.horizons.front(); }

  const book_source* source;
  settings asked;
  std::shared_ptr<const book> record;
  std::vector<std::string> notices;  ///< Of the model; the record has its own.
  std::vector<year_of_record> years;
  tail_fit fit;
  loss_model model;
  pricing price{};
  business_terms terms{};
};

}  // namespace ruin_capital
