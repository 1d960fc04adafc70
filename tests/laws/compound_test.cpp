#include <boost/math/special_functions/gamma.hpp>
#include <ruin/ruin.hpp>

#include "support/battery.hpp"
#include "support/catch.hpp"

namespace {

using law = ruin::any_law<>;

/// Any count, as a type of the user's own.
struct own_count {
  std::vector<double> chances;

  [[nodiscard]] double pmf(std::int64_t k) const {
    return k >= 0 && k < std::ssize(chances) ? chances[static_cast<std::size_t>(k)] : 0;
  }

  [[nodiscard]] double survival(std::int64_t k) const {
    double sum = 0;
    for (std::int64_t n = std::ssize(chances) - 1; n > k; --n) sum += pmf(n);
    return sum;
  }

  [[nodiscard]] double mean() const {
    double sum = 0;
    for (std::int64_t n = 1; n < std::ssize(chances); ++n) sum += static_cast<double>(n) * pmf(n);
    return sum;
  }
};

/// The sum of n of these is n^2 times one.
struct levy {
  using tail_class = ruin::tail::regularly_varying;

  [[nodiscard]] static double survival(double x) { return x > 0 ? std::erf(1 / std::sqrt(2 * x)) : 1; }
  [[nodiscard]] static double stop_loss(double /*x*/) { return std::numeric_limits<double>::infinity(); }
};

using tail_of_sum = std::function<double(double claims, double x)>;

tail_of_sum gamma_sums(double shape, double least = 0) {
  return [=](double n, double x) {
    const double rest = x - n * least, mean = n * shape;
    return rest <= std::max(0.0, mean - 20 * std::sqrt(mean))
               ? 1
               : boost::math::gamma_q(mean, rest, ruin::detail::math_policy());
  };
}

/// Against the sum over the counts. Many are taken at a stride, on which a smooth bell has the same sum.
template <ruin::count_law Count>
void check_total(const Count& count, const law& claims, const tail_of_sum& sums) {
  const law total = ruin::compound(count, claims);
  const bool many = count.mean() > 1e4 && count.pmf(std::llround(count.mean())) < 1;
  const std::int64_t stride = many ? 40 : 1;
  for (const double chance : {0.9, 0.2, 1e-4, 1e-8, 1e-12}) {
    const double x = total.inverse_survival(chance * total.survival(0)) * (1 + 1e-7);
    double expected = 0;
    for (std::int64_t n = count.mean() > 1e4 ? std::llround(0.98 * count.mean()) : 1; count.survival(n - 1) > 1e-23;
         n += stride) {
      if (count.pmf(n) > 0) expected += static_cast<double>(stride) * count.pmf(n) * sums(static_cast<double>(n), x);
    }
    CAPTURE(count.mean(), chance, x);
    CHECK(close(total.survival(x), expected, 1e-8));
  }
}

/// Panjer's recursion: the tail at each whole amount, for a Poisson count of claims with the given chances.
std::vector<long double> panjer_tails(double mean, const std::vector<double>& claims, std::size_t size) {
  std::vector<long double> mass{std::exp(-static_cast<long double>(mean))}, tails(size);
  for (std::size_t x = 1; x < size; ++x) {
    long double sum = 0;
    for (std::size_t y = 1; y <= std::min(x, claims.size() - 1); ++y)
      sum += static_cast<long double>(y) * claims[y] * mass[x - y];
    mass.push_back(mean * sum / static_cast<long double>(x));
  }
  for (std::size_t x = size - 1; x-- > 0;) tails[x] = tails[x + 1] + mass[x + 1];
  return tails;
}

}  // namespace

TEST_CASE("compound laws pass the battery") {
  const law heavy = ruin::lomax({.shape = 1.5, .scale = 2e6});
  law_tests::run_battery(ruin::compound(ruin::poisson_count({.mean = 3}), ruin::lomax({.shape = 1.5, .scale = 2e6})));
  law_tests::run_battery(ruin::compound(ruin::fixed_count(40), law(ruin::lomax({.shape = 0.8, .scale = 1e-6}))));
  law_tests::run_battery(ruin::compound(ruin::negative_binomial_count({.size = 40, .mean = 1e4}), heavy));
  law_tests::run_battery(ruin::compound(ruin::geometric_count({.mean = 0.01}), law(ruin::exponential({.rate = 1}))));
  law_tests::run_battery(
      ruin::compound(ruin::binomial_count({.trials = 6, .probability = 0.3}), law(ruin::capped(heavy, 1e7))));
  law_tests::run_battery(
      ruin::compound(own_count{{0.5, 0, 0.3, 0.2}}, law(ruin::empirical(std::vector{0.1, 0.2, 0.7}))));
}

TEST_CASE("a total of gamma claims is a sum of gamma tails, for every count") {
  const law claims = ruin::gamma({.shape = 2.5, .rate = 1});
  for (const double mean : {0.01, 7.0, 1e6}) check_total(ruin::poisson_count({.mean = mean}), claims, gamma_sums(2.5));
  check_total(ruin::fixed_count(1'000'000), claims, gamma_sums(2.5));
  check_total(ruin::binomial_count({.trials = 20, .probability = 0.3}), claims, gamma_sums(2.5));
  check_total(ruin::negative_binomial_count({.size = 0.3, .mean = 4}), claims, gamma_sums(2.5));
  own_count tens{std::vector<double>(401)};
  for (std::size_t n = 10; n <= 400; n += 10) tens.chances[n] = 1.0 / 40;
  check_total(tens, ruin::gamma({.shape = 100, .rate = 1}), gamma_sums(100));
}

TEST_CASE("a total keeps the ripple of nearly constant claims, and the kinks of shifted ones") {
  check_total(ruin::poisson_count({.mean = 300}), ruin::gamma({.shape = 2500, .rate = 1}), gamma_sums(2500));
  check_total(ruin::poisson_count({.mean = 3}), ruin::shifted(ruin::exponential({.rate = 1}), 2), gamma_sums(1, 2));
}

TEST_CASE("a geometric total of a million exponential claims is exponential") {
  const auto total =
      ruin::compound(ruin::geometric_count({.mean = 1e6}), law(ruin::shifted(ruin::exponential({.rate = 1}), 0)));
  for (const double x : {0.5, 1e4, 1e6, 3e6, 2.7e7})
    CHECK(close(total.survival(x), std::exp(-x / (1e6 + 1)) / (1 + 1e-6), 1e-8));
}

TEST_CASE("claims with no mean") {
  const tail_of_sum sums = [](double n, double x) { return std::erf(n / std::sqrt(2 * x)); };
  for (const double mean : {0.01, 1e6}) check_total(ruin::poisson_count({.mean = mean}), levy{}, sums);

  // Gruebel and Hermesmeier's table 1, to its last digit give or take one.
  const auto total = ruin::compound(ruin::poisson_count({.mean = 20}), law(levy{}));
  for (const auto& [x, mass, digit] :
       {std::array{1.0, 1.078e-7, 1e-10}, {10, 3.075e-5, 1e-8}, {100, 1.156e-3, 1e-6}, {1000, 2.013e-4, 1e-7}}) {
    CHECK(std::abs(total.cdf(x + 0.5) - total.cdf(x - 0.5) - mass) <= digit);
  }
  CHECK(std::isinf(total.mean()));
  CHECK(std::isinf(total.stop_loss(1e6)));
}

TEST_CASE("claims on a lattice agree with Panjer's recursion, on and between its points") {
  const law claims = ruin::empirical(std::vector{0.0, 0.1, 0.2, 0.7, 0.7});
  for (const double mean : {2.0, 2000.0}) {
    const auto total = ruin::compound(ruin::poisson_count({.mean = mean}), claims);
    const std::vector<long double> tails = panjer_tails(0.8 * mean, {0, 0.25, 0.25, 0, 0, 0, 0, 0.5}, 12'000);
    for (std::size_t k = 0; tails[k] > 1e-12; k += 1 + k / 30) {
      CAPTURE(mean, k);
      for (const double x :
           {0.1 * static_cast<double>(k), static_cast<double>(k) / 10, 0.1 * static_cast<double>(k) + 0.09})
        CHECK(close(total.survival(x), static_cast<double>(tails[k]), 1e-8));
    }
  }
  // Too many points to list.
  const auto count = ruin::geometric_count({.mean = 1e6});
  const auto total = ruin::compound(count, law(ruin::deterministic({.value = 3})));
  for (const std::int64_t n : {2, 1000, 777'777, 25'000'000}) {
    for (const double past : {0.0, 2.9})
      CHECK(close(total.survival(3 * static_cast<double>(n) + past), count.survival(n), 1e-8));
  }
  CHECK(total.quantile(0.5) == 3 * 693'147);
}

TEST_CASE("atoms off any lattice are listed") {
  const auto total = ruin::compound(ruin::fixed_count(30), law(ruin::empirical(std::vector{1.0, std::numbers::pi})));
  const auto large = ruin::binomial_count({.trials = 30, .probability = 0.5});
  for (const std::int64_t k : {0, 14, 29})
    CHECK(
        close(total.survival(30 + (static_cast<double>(k) + 0.01) * (std::numbers::pi - 1)), large.survival(k), 1e-12));
}

TEST_CASE("Shevchenko's and Parodi's tables") {
  const auto busy =
      ruin::compound(ruin::poisson_count({.mean = 100}), law(ruin::lognormal({.meanlog = 0, .sdlog = 2})));
  CHECK(std::abs(busy.quantile(0.999) - 5853.06) < 0.005);
  CHECK(std::abs(busy.limited_mean(1e12) - 738.9056) < 5e-5);

  // Parodi's values lie on a grid of 70.
  const auto few = ruin::compound(ruin::poisson_count({.mean = 3}), law(ruin::lognormal({.meanlog = 10, .sdlog = 1})));
  const std::vector<std::array<double, 2>> rows{
      {0.5, 82'320},   {0.75, 148'820},  {0.8, 169'610},   {0.9, 234'570},   {0.95, 302'050},    {0.98, 398'020},
      {0.99, 478'030}, {0.995, 566'230}, {0.998, 699'160}, {0.999, 815'010}, {0.9999, 1'329'510}};
  for (const auto& row : rows) CHECK(std::abs(few.quantile(row[0]) - row[1]) <= 35);
}

TEST_CASE("Bear and Nemlick's aggregate terms") {
  // Each class has an expected loss and a shape. Together they are one Poisson stream of a mixture.
  const auto treaty = [](double scale, double limit, std::array<std::array<double, 2>, 3> classes) {
    std::vector<law> laws;
    std::vector<double> rates;
    for (const auto& each : classes) {
      laws.emplace_back(ruin::capped(law(ruin::lomax({.shape = each[1], .scale = scale})), limit));
      rates.push_back(each[0] / laws.back().mean());
    }
    const double all = rates[0] + rates[1] + rates[2];
    for (double& rate : rates) rate /= all;
    return ruin::compound(ruin::poisson_count({.mean = all}), law(ruin::mixture(rates, laws[0], laws[1], laws[2])));
  };
  CHECK(std::abs(100 * treaty(40, 160, {{{360, 0.9}, {90, 0.95}, {0, 1}}}).stop_loss(360) / 0.75 / 12'000 - 1.58) <
        0.005);
  CHECK(std::abs(100 * 0.8 * treaty(300, 700, {{{200, 1.5}, {280, 1.3}, {420, 1.1}}}).limited_mean(2800) / 0.6 / 6000 -
                 19.89) < 0.005);
  const law corridor = treaty(100, 400, {{{350, 1.1}, {0, 1}, {0, 1}}});
  CHECK(std::abs(100 * ruin::net_of_layer(corridor, {.retention = 350, .limit = 350}).mean() / 0.7 / 10'000 - 3.67) <
        0.005);
}

TEST_CASE("a compound law keeps the tail class, and refuses what it cannot do") {
  STATIC_REQUIRE(ruin::regularly_varying<ruin::compound<ruin::lomax<>>>);
  STATIC_REQUIRE(ruin::subexponential<ruin::compound<ruin::lognormal<>>>);
  STATIC_REQUIRE(!ruin::long_tailed<ruin::compound<ruin::exponential<>>>);
  const auto count = ruin::poisson_count({.mean = 2});
  const law one = ruin::deterministic({.value = 1});
  CHECK(ruin::compound(ruin::poisson_count({.mean = 0}), one).survival(0) == 0);
  CHECK_THROWS_WITH(ruin::compound(count, law(ruin::uniform({.lower = -1, .upper = 1}))),
                    contains("the least claim is -1"));
  CHECK_THROWS_WITH(ruin::compound(count, one, {.tolerance = 0}), contains("tolerance is 0"));
  CHECK_THROWS_WITH(ruin::compound(own_count{{0.5, 0.4}}, one), contains("the sum of the count's pmf is 0.9"));

  std::vector<double> record;
  for (int i = 1; i <= 500; ++i) record.push_back(std::sqrt(i));
  CHECK_THROWS_AS(ruin::compound(count, law(ruin::empirical(record))), ruin::convergence_error);
}

TEST_CASE("totals of rare claims, and of claims that are nearly their shift") {
  check_total(ruin::poisson_count({.mean = 1e-3}), ruin::exponential({.rate = 1}), gamma_sums(1));
  check_total(ruin::fixed_count(2), ruin::shifted(ruin::exponential({.rate = 1}), 30), gamma_sums(1, 30));
}
