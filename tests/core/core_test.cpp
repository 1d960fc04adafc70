#include <cmath>
#include <cstdint>
#include <limits>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/horizons.hpp>
#include <ruin/core/tail.hpp>
#include <string>

#include "support/catch.hpp"

namespace {

template <class Tag, class Value = double>
struct tagged {
  using tail_class = Tag;
  [[nodiscard]] Value survival(double x) const;
};

struct untagged {
  [[nodiscard]] double survival(double x) const;
};

struct without_survival {
  using tail_class = ruin::tail::regularly_varying;
};

/// A letter for each class that the tag has.
template <class Tag>
std::string classes() {
  using law = tagged<Tag>;
  return std::string() + (ruin::regularly_varying<law> ? "R" : "") +
         (ruin::extended_regularly_varying<law> ? "E" : "") + (ruin::consistently_varying<law> ? "C" : "") +
         (ruin::long_tailed_dominated<law> ? "&" : "") + (ruin::strongly_subexponential<law> ? "*" : "") +
         (ruin::subexponential<law> ? "S" : "") + (ruin::long_tailed<law> ? "L" : "") +
         (ruin::dominatedly_varying<law> ? "D" : "");
}

}  // namespace

TEST_CASE("each tail class implies the wider ones and no other") {
  CHECK(classes<ruin::tail::regularly_varying>() == "REC&*SLD");
  CHECK(classes<ruin::tail::extended_regularly_varying>() == "EC&*SLD");
  CHECK(classes<ruin::tail::consistently_varying>() == "C&*SLD");
  CHECK(classes<ruin::tail::long_tailed_dominated>() == "&*SLD");
  CHECK(classes<ruin::tail::strongly_subexponential>() == "*SL");
  CHECK(classes<ruin::tail::subexponential>() == "SL");
  CHECK(classes<ruin::tail::long_tailed>() == "L");
  CHECK(classes<ruin::tail::dominatedly_varying>() == "D");
  CHECK(classes<ruin::tail::unclassified>().empty());
}

TEST_CASE("a law needs a tag and a survival function of at least double precision") {
  STATIC_REQUIRE(ruin::law<tagged<ruin::tail::unclassified, long double>>);
  STATIC_REQUIRE(!ruin::law<untagged> && !ruin::law<without_survival> && !ruin::law<tagged<int>> && !ruin::law<double>);
  STATIC_REQUIRE(!ruin::law<tagged<ruin::tail::unclassified, float>> && !ruin::long_tailed<without_survival>);
  STATIC_REQUIRE(!ruin::real<float> && !ruin::real<std::int64_t> && !ruin::real<std::string>);
}

TEST_CASE("every check fails on NaN and names value and rule") {
  using namespace ruin::detail;
  for (const auto rule : {check_finite<double>, check_positive<double>, check_non_negative<double>,
                          check_probability<double>, check_open_probability<double>}) {
    CHECK_NOTHROW(rule("who", "x", 0.5));
    CHECK_THROWS_WITH(rule("who", "x", std::nan("")), contains("who: x is NaN, but must "));
    CHECK_THROWS_AS(rule("who", "x", infinity()), std::domain_error);
  }
  CHECK_THROWS_WITH(check_positive("who", "x", -0.1), "who: x is -0.1, but must be positive and finite");
  CHECK_THROWS_WITH(check_open_probability("who", "p", 1.0), contains("strictly between 0 and 1"));
}

TEST_CASE("a convergence error carries the best estimate") {
  try {
    ruin::detail::fail_to_converge("who", "the sum", 2.5, 0.125);
  } catch (const ruin::convergence_error& failure) {
    CHECK(failure.best_estimate() == 2.5);
    CHECK(failure.error() == 0.125);
    CHECK_THAT(failure.what(), contains("who: the sum did not converge"));
  }
}

TEST_CASE("horizons check their arguments") {
  STATIC_REQUIRE(std::same_as<decltype(ruin::within(10)), ruin::within<double>>);
  STATIC_REQUIRE(ruin::horizon<ruin::ever_t> && ruin::horizon<ruin::periods> && !ruin::horizon<double>);
  STATIC_REQUIRE(!std::constructible_from<ruin::first_claims, double>);
  CHECK(ruin::within(0).time() == 0);
  CHECK(ruin::first_claims(7U).count() == 7);
  CHECK_THROWS_WITH(ruin::within(-1), contains("time is -1"));
  CHECK_THROWS_WITH(ruin::within(std::numeric_limits<double>::infinity()), contains("use ruin::ever"));
  CHECK_THROWS_WITH(ruin::first_claims(-1), contains("count is -1"));
  CHECK_THROWS_WITH(ruin::periods(std::numeric_limits<std::uint64_t>::max()), contains("18446744073709551615"));
}
