// Whether a premium that rests on the fitted mean has the loading that it claims.
#include <cmath>

#include "model/checks/checks.hpp"
#include "support/wording.hpp"

namespace ruin_capital {

check check_mean(const scenario& subject) {
  constexpr double far = 1.35;
  const pricing& price = subject.price;
  if (std::isinf(price.fitted_mean)) {
    return passed("the fitted mean is infinite, so the premium does not rest on it; the observed one is " +
                  rough(price.observed_mean));
  }
  const std::string seen =
      "the fitted mean is " + rough(price.fitted_mean) + " and the observed one " + rough(price.observed_mean);
  if (subject.asked.premium || price.gross_premium == 0) return passed(seen + "; the premium rests on neither");

  // What is ceded at the same loading drops out, so only the gap in what is kept counts.
  const double rate = subject.model.rate, cost = price.layer ? price.layer->premium : 0;
  const double observed_cost = price.layer ? (1 + price.layer->loading) * rate * price.observed_ceded : 0;
  const double observed_premium = (1 + price.loading) * rate * price.observed_mean - observed_cost;
  const double ratio = price.premium / observed_premium;
  if (!(observed_premium > 0) || (ratio < far && ratio > 1 / far)) return passed(seen);
  const double kept = rate * (price.observed_mean - price.observed_ceded);
  return failed(seen + ", so on the recorded claims the loading is " + decimals(price.premium / kept - 1, 2) +
                    ", not " + decimals(observed_premium / kept - 1, 2),
                {"--premium", plain(rounded(observed_premium + cost, 5))});
}

}  // namespace ruin_capital
