#include "model/scenario.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "command_line/command_line.hpp"
#include "command_line/number.hpp"
#include "model/claim_law.hpp"
#include "model/tail_fit.hpp"
#include "support/wording.hpp"

namespace ruin_capital {
namespace {

void group_many_values(scenario& s) {
  constexpr std::size_t most_kept = 20'000;
  const std::size_t count = s.model.body.size();
  if (count > most_kept) s.model = coarsened(std::move(s.model));
  if (s.model.body.size() < count) {
    s.notices.push_back("the losses up to the threshold are grouped into " + std::to_string(s.model.body.size()) +
                        " values with the same mean, and the same mean square to 0.01 %");
  }
  const auto is_kept = [&](double limit) {
    return limit <= s.fit.threshold || std::isinf(limit) ||
           std::ranges::binary_search(s.model.limits, limit, {}, &limit_share::limit);
  };
  if (!std::ranges::all_of(s.record->limits, is_kept)) {
    s.notices.push_back("the policy limits are grouped into " + std::to_string(s.model.limits.size()) +
                        " narrow bands, each at its mean");
  }
}

double rate_variation_of(scenario& s) {
  // Less is lost in the Poisson noise of any book that the program can hold.
  constexpr double least = 1e-5;
  if (!s.asked.fit_rate_variation) return s.asked.rate_variation < least ? 0 : s.asked.rate_variation;
  if (s.years.size() < 3) {
    throw std::domain_error(
        "--rate-variation fit needs the dates of at least 3 whole years, but " +
        (s.record->exposure ? "the record has " + std::to_string(s.years.size()) : s.record->no_exposure) +
        "; give --rate-variation a number");
  }
  const count_fit& counts = s.counts.value();
  const double variation = counts.variation() < least ? 0 : counts.variation();
  s.notices.push_back("the yearly counts" + std::string(counts.trending ? ", apart from their trend," : "") +
                      (variation > 0 ? " give the rate a coefficient of variation of " + significant(variation, 3)
                                     : " are no more uneven than Poisson ones, so the rate is fixed") +
                      " (--rate-variation)");
  return variation;
}

/// The premium is charged on the gross claims, and the reinsurer's price is paid out of it.
void set_premium(scenario& s) {
  const settings& asked = s.asked;
  pricing& price = s.price;
  s.terms = {
      .interest = asked.interest, .max_loss = asked.max_loss, .retention = asked.retention, .limit = asked.limit};
  const auto count = static_cast<double>(s.record->losses.size());
  for (const loss& each : s.record->losses) {
    price.observed_mean += s.terms.gross(each.amount) / count;
    price.observed_ceded += (s.terms.gross(each.amount) - s.terms.net(each.amount)) / count;
  }
  price.fitted_mean = net_claims(s.model, {.max_loss = asked.max_loss}).mean();
  const bool finite = std::isfinite(price.fitted_mean);
  const double mean = finite ? price.fitted_mean : price.observed_mean;
  price.gross_premium = asked.premium.value_or((1 + asked.loading) * s.model.rate * mean);
  price.loading = asked.premium ? *asked.premium / (s.model.rate * mean) - 1 : asked.loading;
  s.terms.premium = price.premium = price.gross_premium;
  if (!finite) {
    s.notices.push_back(
        "the fitted shape is " + significant(s.fit.shape, 3) + ", and from 1 on the expected claims are infinite" +
        (asked.premium ? "" : ", so the premium is set on the observed ones; --premium gives the real one") +
        (asked.retention ? "; the layer is priced on the observed ones" : "") + "; --max-loss caps the losses");
  }
  if (!asked.retention) return;

  const double loading = asked.reinsurance_loading.value_or(asked.loading);
  const double ceded = finite ? std::max(0.0, mean - net_claims(s.model, s.terms).mean()) : price.observed_ceded;
  const double cost = (1 + loading) * s.model.rate * ceded;
  if (cost > price.gross_premium) {
    throw std::domain_error("the layer costs " + significant(cost, 5) +
                            " a year, but must not cost more than the premium, " + significant(price.gross_premium, 5) +
                            ": lower --reinsurance-loading or raise --retention");
  }
  price.layer = {*asked.retention, asked.limit, loading, ceded, cost};
  s.terms.premium = price.premium -= cost;
}

}  // namespace

scenario::scenario(const book_source& from, settings flags, std::shared_ptr<const book> losses)
    : source(&from),
      asked(std::move(flags)),
      record(std::move(losses)),
      years(years_of(*record, asked.max_loss)),
      counts(fit_years(years)),
      fit(fit_tail(record->losses, asked.threshold ? asked.threshold : record->threshold, asked.significance, notices)),
      model(model_of(record->losses, fit)) {
  model.limits = mix_of(record->limits, fit.threshold);
  model.rate = asked.rate.value_or(static_cast<double>(record->losses.size()) / record->years);
  model.rate_variation = rate_variation_of(*this);
  group_many_values(*this);
  set_premium(*this);
}

scenario scenario::with(const std::vector<std::string>& flags) const {
  settings changed = with_flags(asked, flags);
  // A target joins those that were given, and is the one of interest.
  if (const auto flag = std::ranges::find(flags, "--target"); flag != flags.end())
    changed.targets = {parse_number<double>(*(flag + 1)).value()};
  auto losses = gives_same_book(asked, changed) ? record : std::make_shared<const book>(source->load(changed));
  return {*source, std::move(changed), std::move(losses)};
}

const book_solver& scenario::solver(double target, double horizon) const {
  return solvers_.try_emplace({target, horizon}, model, terms, target, horizon, asked.threads).first->second;
}

}  // namespace ruin_capital
