#include <cmath>
#include <limits>
#include <numbers>
#include <ruin/laws/laws.hpp>
#include <vector>

#include "support/battery.hpp"
#include "support/catch.hpp"

namespace {

constexpr double inf = std::numeric_limits<double>::infinity();

struct row {
  double x, log_survival, cdf, pdf, limited_mean, stop_loss;
};

void check_row(const ruin::any_law<>& law, const row& expected) {
  CAPTURE(expected.x);
  CHECK(close(law.log_survival(expected.x), expected.log_survival, 1e-12));
  CHECK(close(law.survival(expected.x), std::exp(expected.log_survival), 1e-12));
  CHECK(close(law.cdf(expected.x), expected.cdf, 1e-12));
  CHECK(close(law.pdf(expected.x), expected.pdf, 1e-12));
  CHECK(close(law.limited_mean(expected.x), expected.limited_mean, 1e-12));
  CHECK(close(law.stop_loss(expected.x), expected.stop_loss, 1e-12));
  CHECK(close(law.inverse_hazard(-expected.log_survival), expected.x, 1e-12));
}

}  // namespace

// The textbook formulas in mpmath, at 400 digits.
TEST_CASE("every member is accurate from the lower end to the far tail") {
  check_row(ruin::lognormal({.meanlog = 0, .sdlog = 1}),
            {1e-09, -1.068440027941592e-95, 1.068440027941592e-95, 2.219288688287703e-85, 1.0e-9, 1.648721269700128});
  check_row(ruin::lognormal({.meanlog = 0, .sdlog = 1}),
            {3.0, -1.995331246056541, 0.8640313923585755, 0.07272825613999471, 1.297023190771435, 0.3516980799286927});
  check_row(ruin::lognormal({.meanlog = 0, .sdlog = 1}),
            {10000.0, -45.56590971220728, 1.0, 1.514360669940542e-23, 1.648721270700128, 1.927671186950822e-17});
  check_row(
      ruin::lognormal({.meanlog = 0, .sdlog = 1}),
      {1000000000000000.0, -600.9253951330462, 1.0, 3.631508825875205e-275, 1.648721270700128, 3.126880347480946e-248});
  check_row(ruin::lognormal({.meanlog = 2, .sdlog = 40}),
            {5.0, -0.6853869068190199, 0.4961047686468949, 1.994616319657019e-3, 2.569298310631338, inf});
  check_row(ruin::lognormal({.meanlog = 0, .sdlog = 0.01}),
            {1.3, -348.3625711590018, 1.0, 1.031923775721626e-148, 1.000050001250021, 2.52351900237036e-155});
  check_row(ruin::weibull({.shape = 0.5, .scale = 2}),
            {1e-20, -7.071067811865475e-11, 7.071067811615475e-11, 3.535533905682738e+9, 9.999999999528595e-21, 4.0});
  check_row(ruin::weibull({.shape = 0.5, .scale = 2}),
            {1.0, -0.7071067811865475, 0.5069313086047602, 0.1743261076381756, 0.6331163733136363, 3.366883626686364});
  check_row(ruin::weibull({.shape = 0.5, .scale = 2}), {30.0, -3.872983346207417, 0.9792037655809002,
                                                        1.342391159483318e-3, 3.594641184047604, 0.4053588159523955});
  check_row(ruin::weibull({.shape = 0.5, .scale = 2}),
            {500000.0, -500.0, 1.0, 3.562288203370643e-221, 4.0, 1.427765111910954e-214});
  check_row(ruin::weibull({.shape = 3, .scale = 2}), {1e-08, -1.25e-25, 1.25e-25, 3.75e-17, 1.0e-8, 1.785959013138498});
  check_row(ruin::weibull({.shape = 3, .scale = 2}),
            {2.5, -1.953125, 0.8581698409126575, 0.3324144353609591, 1.737785308252465, 0.04817371488603301});
  check_row(ruin::weibull({.shape = 3, .scale = 2}),
            {16.0, -512.0, 1.0, 4.202391395570929e-221, 1.785959023138498, 4.553968372090387e-225});
  check_row(ruin::weibull({.shape = 0.05, .scale = 1}),
            {1000000.0, -1.99526231496888, 0.8640220195715285, 1.356558700072526e-8, 150180.1434709898,
             2.432902008176482e+18});
  check_row(ruin::weibull({.shape = 0.05, .scale = 1}),
            {1e+55, -562.3413251903493, 1.0, 1.687467930411643e-298, 2.432902008176632e+18, 2.208996042201083e-191});
  check_row(ruin::gamma({.shape = 0.3, .rate = 2}),
            {1e-30, -1.371793440450345e-9, 1.371793439509437e-9, 4.11538031852831e+20, 9.999999989447744e-31, 0.15});
  check_row(ruin::gamma({.shape = 0.3, .rate = 2}), {0.2, -1.497809694498272, 0.7763805810166358, 0.8510815709507852,
                                                     0.07607281385408968, 0.07392718614591031});
  check_row(ruin::gamma({.shape = 0.3, .rate = 2}), {4.0, -10.62753636021795, 0.9999757607263033, 5.231330123906302e-5,
                                                     0.1499886946012543, 1.13053987456874e-5});
  check_row(ruin::gamma({.shape = 0.3, .rate = 2}),
            {300.0, -605.5748128066115, 1.0, 2.0125003103557e-263, 0.15, 5.019560786909058e-264});
  check_row(ruin::gamma({.shape = 7.5, .rate = 0.5}),
            {1e-06, -3.93623269962161e-52, 3.93623269962161e-52, 2.952174351058884e-45, 1.0e-6, 14.999999});
  check_row(ruin::gamma({.shape = 7.5, .rate = 0.5}),
            {12.0, -0.387091358391484, 0.3209709429095852, 0.07569260077766111, 11.14629041006489, 3.853709589935111});
  check_row(ruin::gamma({.shape = 7.5, .rate = 0.5}), {60.0, -15.19300967937074, 0.9999997477914921,
                                                       9.983685467127861e-8, 14.99999936896029, 6.310397064207861e-7});
  check_row(ruin::gamma({.shape = 7.5, .rate = 0.5}),
            {1200.0, -565.9434474271836, 1.0, 8.093403208175877e-247, 15.0, 3.308478290273818e-246});
  check_row(ruin::gamma({.shape = 2000, .rate = 1}),
            {1500.0, -6.601488115620482e-35, 6.601488115620482e-35, 2.213519967740283e-35, 1500.0, 500.0});
  check_row(ruin::gamma({.shape = 2000, .rate = 1}), {2100.0, -4.29420129226351, 0.9863525323166296,
                                                      7.556794686581587e-4, 1999.777819884155, 0.2221801158450955});
  check_row(ruin::gamma({.shape = 2000, .rate = 1}),
            {3500.0, -385.2017240618466, 1.0, 2.196410147051021e-168, 2000.0, 1.191071256380718e-167});
  check_row(ruin::generalized_pareto({.shape = 0.5, .scale = 7, .location = 10}),
            {10.000001, -1.428571376481879e-7, 1.428571274441075e-7, 0.1428571122449024, 10.00000099999993,
             13.99999900000007});
  check_row(ruin::generalized_pareto({.shape = 0.5, .scale = 7, .location = 10}),
            {25.0, -1.456477000742431, 0.7669441141498216, 0.0160728197138054, 17.24137931034483, 6.758620689655172});
  check_row(ruin::generalized_pareto({.shape = 0.5, .scale = 7, .location = 10}),
            {1e+100, -455.2389039395786, 1.0, 3.92e-298, 24.0, 1.96e-98});
  check_row(ruin::generalized_pareto({.shape = 1e-15, .scale = 1, .location = 0}),
            {1.0, -0.9999999999999995, 0.6321205588285575, 0.3678794411714421, 0.6321205588285578, 0.3678794411714432});
  check_row(ruin::generalized_pareto({.shape = 1e-15, .scale = 1, .location = 0}),
            {500.0, -499.999999999875, 1.0, 7.124576407628295e-218, 1.000000000000001, 7.124576407635427e-218});
}

TEST_CASE("Pareto and Lomax are different laws") {
  const auto pareto = ruin::pareto({.shape = 3, .minimum = 2});
  const auto lomax = ruin::lomax({.shape = 3, .scale = 2});
  CHECK(close(pareto.survival(4), 1.0 / 8, 1e-15));
  CHECK(close(lomax.survival(4), 1.0 / 27, 1e-15));
  std::vector<double> draws{std::log(8.0), std::log(27.0)};
  formulas_of(pareto).inverse_hazards(std::span(draws).first(1));
  formulas_of(lomax).inverse_hazards(std::span(draws).last(1));
  CHECK(close(draws[0], 4, 1e-15));
  CHECK(close(draws[1], 4, 1e-15));
}

// Closed forms, or mpmath.
TEST_CASE("the logarithm of a tail outlives the tail") {
  CHECK(close(ruin::pareto({.shape = 2, .minimum = 1.5}).survival(1e9), 2.25e-18, 1e-14));
  CHECK(close(ruin::generalized_pareto({.shape = 0.01, .scale = 1}).log_survival(1e10), -1842.068075395, 1e-12));
  CHECK(close(ruin::lomax({.shape = 2, .scale = 1e-100}).log_survival(1e300), -800 * std::numbers::ln10, 1e-14));
  CHECK(close(ruin::weibull({.shape = 0.5, .scale = 1e-100}).log_survival(1e300), -1e200, 1e-12));
  const auto lognormal = ruin::lognormal({.meanlog = 0, .sdlog = 1});
  CHECK(close(lognormal.log_survival(std::exp(40.0)), -804.6084420137538, 1e-14));
  CHECK(close(lognormal.inverse_hazard(804.6084420137538), std::exp(40.0), 1e-13));
  const auto erlang = ruin::erlang({.stages = 2, .rate = 1});
  for (const double x : {650.0, 700.0, 1e4, 1e17, 1e300}) {
    CHECK(close(erlang.log_survival(x), std::log1p(x) - x, 1e-15));
    CHECK(close(erlang.inverse_hazard(x - std::log1p(x)), x, 1e-14));
  }
  CHECK(close(ruin::gamma({.shape = 2000, .rate = 1}).log_survival(1e4), -4787.2300571310793, 1e-14));
}

TEST_CASE("removable singularities and infinite means") {
  CHECK(close(ruin::lomax({.shape = 1, .scale = 1}).limited_mean(10), std::log(11.0), 1e-15));
  CHECK(close(ruin::lomax({.shape = 1 + 1e-15, .scale = 1}).limited_mean(10), std::log(11.0), 1e-14));
  CHECK(close(ruin::generalized_pareto({.shape = 1e-15, .scale = 1}).pdf(1), std::exp(-1.0), 1e-14));
  CHECK(ruin::pareto({.shape = 2, .minimum = 1}).limited_mean(0.5) == 0.5);
  CHECK(ruin::pareto({.shape = 1, .minimum = 1}).mean() == inf);
  CHECK(ruin::pareto({.shape = 1, .minimum = 1}).survival(0) == 1);
  // mpmath's quadrature. The mean is 250!, which overflows.
  CHECK(close(ruin::weibull({.shape = 0.004, .scale = 1}).limited_mean(5), 1.8349132134847286, 1e-14));
}

TEST_CASE("densities at the ends") {
  for (const auto& [shape, at_zero] : {std::pair(0.5, inf), std::pair(1.0, 2.0), std::pair(3.0, 0.0)}) {
    for (const auto& x : {ruin::any_law<>(ruin::weibull({.shape = shape, .scale = 0.5})),
                          ruin::any_law<>(ruin::gamma({.shape = shape, .rate = 2}))}) {
      CHECK(x.pdf(0) == at_zero);
      CHECK(x.stop_loss(0) == x.mean());
      CHECK(x.pdf(1e308) == 0);
      CHECK(x.stop_loss(1e308) == 0);
    }
  }
  CHECK(ruin::lognormal({.meanlog = 0, .sdlog = 1}).pdf(0) == 0);
  CHECK(ruin::lognormal({.meanlog = 0, .sdlog = 1}).stop_loss(1e308) == 0);
}

TEST_CASE("an empirical law counts its sample") {
  const auto x = ruin::empirical(std::vector<double>{7, 2, 1, 2, 3});
  CHECK(x.values() == std::vector<double>{1, 2, 2, 3, 7});
  CHECK(x.survival(1.999) == 0.8);
  CHECK(x.survival(2) == 0.4);
  CHECK(x.quantile(0.6) == 2);
  CHECK(x.quantile(0.601) == 3);
  CHECK(close(x.mean(), 3, 1e-15));
  CHECK(close(x.limited_mean(2.5), 2, 1e-15));
  CHECK(close(x.stop_loss(2.5), 1, 1e-15));
  const auto joined =
      ruin::spliced(x, ruin::lomax({.shape = 2, .scale = 1}), {.threshold = 3, .tail_probability = 0.1});
  CHECK(&joined.body().values() == &x.values());
}

TEST_CASE("atoms are found, also where they differ by rounding alone") {
  const auto atoms = ruin::detail::atoms_of(ruin::empirical(std::vector<double>{0, 0.3, 0.3, 0.1 + 0.2}));
  REQUIRE(atoms.size() == 3);
  CHECK(atoms[0].mass == 0.25);
  CHECK(atoms[1].mass == 0.5);
  CHECK(atoms[2].mass == 0.25);
  CHECK(ruin::detail::atoms_of(ruin::uniform({.lower = 1, .upper = 1.001})).empty());
  CHECK(ruin::detail::atoms_of(ruin::gamma({.shape = 0.01, .rate = 1})).empty());
}

TEST_CASE("a spliced law conditions both of its parts") {
  // Uniform on [0, 2] with chance 0.75; otherwise Pareto with shape 3 and minimum 2.
  const auto x = ruin::spliced(ruin::uniform({.lower = 0, .upper = 10}), ruin::pareto({.shape = 3, .minimum = 1}),
                               {.threshold = 2, .tail_probability = 0.25});
  STATIC_REQUIRE(ruin::regularly_varying<decltype(x)>);
  STATIC_REQUIRE(ruin::detail::has_vector_tail<decltype(x)> && ruin::detail::has_vector_sampler<decltype(x)>);
  CHECK(x.tail_index() == 3);
  CHECK(x.matuszewska_indices().upper == 3);
  CHECK(x.breakpoints() == std::vector<double>{0, 2});
  CHECK(x.survival(2) == 0.25);
  CHECK(close(x.mean(), 1.5, 1e-15));
  check_row(x, {1e-20, -3.75e-21, 3.75e-21, 0.375, 1e-20, 1.5});
  check_row(x, {1, std::log(0.625), 0.375, 0.375, 0.8125, 0.6875});
  check_row(x, {4, -std::log(32.0), 31.0 / 32, 3.0 / 128, 1.4375, 0.0625});
  CHECK(close(x.log_survival(1e200), std::log(2.0) - 600 * std::numbers::ln10, 1e-15));
}

TEST_CASE("the laws have their tail classes") {
  STATIC_REQUIRE(ruin::regularly_varying<ruin::pareto<>> && ruin::regularly_varying<ruin::lomax<>>);
  STATIC_REQUIRE(ruin::regularly_varying<ruin::generalized_pareto<>>);
  STATIC_REQUIRE(ruin::strongly_subexponential<ruin::lognormal<>> && !ruin::dominatedly_varying<ruin::lognormal<>>);
  STATIC_REQUIRE(ruin::strongly_subexponential<ruin::heavy_weibull<>>);
  STATIC_REQUIRE(!ruin::dominatedly_varying<ruin::heavy_weibull<>> && !ruin::long_tailed<ruin::weibull<>>);
  STATIC_REQUIRE(!ruin::long_tailed<ruin::exponential<>> && !ruin::long_tailed<ruin::gamma<>>);
  STATIC_REQUIRE(!ruin::long_tailed<ruin::spliced<ruin::lomax<>, ruin::exponential<>>>);
  STATIC_REQUIRE(!ruin::detail::has_vector_tail<ruin::spliced<ruin::lognormal<>, ruin::lomax<>>>);
  STATIC_REQUIRE(!ruin::detail::has_vector_sampler<ruin::lomax<long double>>);
  CHECK(ruin::generalized_pareto({.shape = 0.25, .scale = 1}).tail_index() == 4);
}

TEST_CASE("bad parameters are named") {
  CHECK_THROWS_WITH(ruin::lomax({.shape = -1, .scale = 1}), "lomax: shape is -1, but must be positive and finite");
  CHECK_THROWS_WITH(ruin::pareto({.shape = 2}), contains("pareto: minimum is NaN"));
  CHECK_THROWS_WITH(ruin::generalized_pareto({.shape = 0, .scale = 1}), contains("shape is 0"));
  CHECK_THROWS_WITH(ruin::generalized_pareto({.shape = 1e-300, .scale = 1e10}), contains("scale / shape is inf"));
  CHECK_THROWS_WITH(ruin::generalized_pareto({.shape = 1, .scale = 1, .location = inf}), contains("location is inf"));
  CHECK_THROWS_WITH(ruin::lognormal({.meanlog = inf, .sdlog = 1}), contains("meanlog is inf"));
  CHECK_THROWS_WITH(ruin::lognormal({.meanlog = 0, .sdlog = 0}), contains("sdlog is 0"));
  CHECK_THROWS_WITH(ruin::heavy_weibull({.shape = 1, .scale = 1}), contains("shape is 1, but must be below 1"));
  CHECK_THROWS_WITH(ruin::heavy_weibull({.shape = 0.5, .scale = 0}), contains("heavy_weibull: scale is 0"));
  CHECK_THROWS_WITH(ruin::weibull({.shape = 0, .scale = 1}), contains("weibull: shape is 0"));
  CHECK_THROWS_WITH(ruin::exponential({.rate = inf}), contains("rate is inf"));
  CHECK_THROWS_WITH(ruin::erlang({.stages = 0, .rate = 1}), contains("stages is 0"));
  CHECK_THROWS_WITH(ruin::gamma({.shape = 1, .rate = -2}), contains("gamma: rate is -2"));
  CHECK_THROWS_WITH(ruin::uniform({.lower = 2, .upper = 2}), contains("upper is 2, but must be above lower"));
  CHECK_THROWS_WITH(ruin::deterministic({.value = inf}), contains("value is inf"));
  CHECK_THROWS_WITH(ruin::empirical(std::vector<double>{}), contains("the number of values is 0"));
  CHECK_THROWS_WITH(ruin::empirical(std::vector<double>{1, std::nan("")}), contains("a value is NaN"));
  const auto part = ruin::uniform({.lower = 1, .upper = 2});
  CHECK_THROWS_WITH(ruin::spliced(part, part, {.threshold = 1, .tail_probability = 0.5}), contains("body's mass"));
  CHECK_THROWS_WITH(ruin::spliced(part, part, {.threshold = 2, .tail_probability = 0.5}), contains("tail's mass"));
  CHECK_THROWS_WITH(ruin::spliced(part, part, {.threshold = 1.5, .tail_probability = 1}), contains("probability is 1"));
}

TEST_CASE("a stiff phase-type law keeps its digits into the far tail") {
  const auto law = ruin::phase_type(
      {.initial = Eigen::VectorXd{{0.25, 0.75, 0}},
       .generator = Eigen::MatrixXd{{-1e8 - 1, 1e8, 0}, {5e7, -5e7 - 0.25, 0.125}, {0, 0x1p-20, -0x1p-10}}});
  // mpmath's matrix exponential at 120 digits.
  const std::vector<row> rows{
      {1e-12, -3.43755468476495158e-13, 3.43755468476436074e-13, 0.343760936679455169, 9.99999999999828103e-13,
       172.694775255707196},
      {3e-08, -1.20192890576478941e-8, 1.20192889854162397e-8, 0.41585662865007894, 2.99999998238785924e-8,
       172.694775225708197},
      {0.7, -0.28251018950067541, 0.246111039831884676, 0.293668044224127046, 0.608848916848327352,
       172.085926338859869},
      {900.1, -2.66866371669576708, 0.930655172240417723, 0.0000677085147292869238, 101.674089656085151,
       71.0206855996230456},
      {500000.3, -489.991717719384301, 1.0, 1.54500549897742223e-216, 172.694775255708196, 1.62058420910985222e-210},
  };
  for (const row& expected : rows) {
    check_row(law, expected);
    CHECK(close(law.log_survival(expected.x), expected.log_survival, 1e-14));
    CHECK(close(law.cdf(expected.x), expected.cdf, 1e-14));
    CHECK(close(law.pdf(expected.x), expected.pdf, 1e-14));
    CHECK(close(law.limited_mean(expected.x), expected.limited_mean, 1e-14));
    CHECK(close(law.stop_loss(expected.x), expected.stop_loss, 1e-14));
  }
}

TEST_CASE("phases in series give the Erlang law, whatever phase is never entered") {
  Eigen::MatrixXd generator = -3 * Eigen::MatrixXd::Identity(41, 41);
  generator.diagonal(1).head(39).setConstant(3);
  generator(40, 40) = -1e-3;
  const auto law = ruin::phase_type({.initial = Eigen::VectorXd::Unit(41, 0), .generator = generator});
  const auto erlang = ruin::erlang({.stages = 40, .rate = 3});
  for (const double x : {1e-4, 0.3, 13.0, 200.0, 1e5, 1e18, 1e200}) {
    check_row(law,
              {x, erlang.log_survival(x), erlang.cdf(x), erlang.pdf(x), erlang.limited_mean(x), erlang.stop_loss(x)});
  }
}

TEST_CASE("a phase-type law drops rounding from its exit rates, and names a bad entry") {
  using Eigen::MatrixXd;
  using Eigen::VectorXd;
  const auto make = [](const VectorXd& initial, const MatrixXd& generator) {
    return ruin::phase_type({.initial = initial, .generator = generator});
  };
  const MatrixXd rounded{{-0.3, 0.1, 0.2}, {0.1, -0.8, 0.7}, {0, 0, -2}};
  CHECK(make(VectorXd{{1, 0, 0}}, rounded).exit_rates() == VectorXd{{0, 0, 2}});
  CHECK(make(VectorXd{{1, 0, 0}}, rounded).parameters().generator == rounded);
  const VectorXd first{{1, 0}};
  const MatrixXd plain{{-1, 1}, {0, -1}};
  CHECK_THROWS_WITH(ruin::phase_type({}), contains("number of rows is 0"));
  CHECK_THROWS_WITH(make(first, rounded), contains("size of initial is 2"));
  CHECK_THROWS_WITH(make(first / 2, plain), contains("sum of initial is 0.5"));
  CHECK_THROWS_WITH(make(VectorXd{{2, -1}}, plain), contains("initial(1) is -1"));
  CHECK_THROWS_WITH(make(first, MatrixXd{{-1, -1}, {0, -1}}), contains("generator(0, 1) is -1"));
  CHECK_THROWS_WITH(make(first, MatrixXd{{-1, 2}, {0, -1}}), contains("generator(0, 0) is -1, but must be at most -2"));
  CHECK_THROWS_WITH(make(first, MatrixXd{{-1, 1}, {1, -1}}), contains("absorption from phase 0"));
}

// The density's integral in mpmath, at 60 digits.
TEST_CASE("gamma laws of a huge shape keep their digits") {
  struct huge {
    double shape;
    law_tests::tail_point point;
    double pdf;
  };
  const std::vector<huge> rows{
      {2000000.0, {1948500.0, 1.0, 1.08155054730532e-295}, 2.8606986350168748e-297},
      {2000000.0, {2000500.0, 0.36175951526648458, 0.63824048473351542}, 0.00026494004624089213},
      {2000000.0, {2052000.0, 2.7770606766914865e-291, 1.0}, 7.0427182588241138e-293},
      {1000000000000.0, {999970000000.0, 1.0, 4.8627508055368162e-198}, 1.4604863425306462e-202},
      {1000000000000.0, {1000000500000.0, 0.30853745070965704, 0.69146254929034296}, 3.5206516540107086e-7},
      {1000000000000.0, {1000030000000.0, 4.951072505039536e-198, 1.0}, 1.4869239033913535e-202},
  };
  for (const huge& expected : rows) {
    const auto x = ruin::gamma({.shape = expected.shape, .rate = 1});
    law_tests::check_tail(x, {expected.point});
    CHECK(close(x.pdf(expected.point.x), expected.pdf, 1e-12));
  }
  CHECK(close(ruin::gamma({.shape = 1e12, .rate = 1}).log_survival(1e12 + 1e8), -5005.190900368868, 1e-13));
}

TEST_CASE("Student's law is Cauchy's at one degree of freedom, and has no mean") {
  const auto cauchy = ruin::student_t({.df = 1});
  for (const double x : {1e-3, 1.0, 7.0, 1e299}) {
    CHECK(close(cauchy.survival(x), std::atan(1 / x) / std::numbers::pi, 1e-12));
    CHECK(cauchy.cdf(-x) == cauchy.survival(x));
  }
  CHECK(cauchy.stop_loss(3) == inf);
  CHECK(cauchy.limited_mean(3) == -inf);
  CHECK_THROWS_WITH(cauchy.mean(), contains("df is 1, but must be above 1 for the mean to exist"));
}

TEST_CASE("the staircase law is long-tailed and dominated, but not consistently varying") {
  const auto x = ruin::staircase_pareto({.shape = 1, .minimum = 1, .period = 10});
  STATIC_REQUIRE(ruin::long_tailed_dominated<ruin::staircase_pareto<>>);
  STATIC_REQUIRE_FALSE(ruin::consistently_varying<ruin::staircase_pareto<>>);
  CHECK(close(x.survival(1e12 + 1), x.survival(1e12), 1e-10));
  // From the definition: a factor of 1 + 1 / k on each side of step k takes a share that does not shrink.
  const double share = std::pow(10, -2 * std::atan(2 * std::numbers::pi / std::numbers::ln10) / std::numbers::pi);
  for (const double k : {100.0, 290.0}) {
    const double step = std::pow(10, k), factor = 1 + 1 / k;
    CHECK(close(x.survival(step * factor) / x.survival(step / factor), share, 1 / k));
    CHECK(x.survival(step / 2) / x.survival(step * 2) < 10 * (1 + 1 / k));
  }
}

TEST_CASE("the actuarial laws name their bad parameters") {
  CHECK_THROWS_WITH(ruin::burr({.shape1 = 1, .scale = 1}), contains("burr: shape2 is NaN"));
  CHECK_THROWS_WITH(ruin::log_logistic({.shape = 1, .scale = 0}), contains("log_logistic: scale is 0"));
  CHECK_THROWS_WITH(ruin::frechet({.shape = -1, .scale = 1}), contains("frechet: shape is -1"));
  CHECK_THROWS_WITH(ruin::inverse_gamma({.shape = inf, .scale = 1}), contains("inverse_gamma: shape is inf"));
  CHECK_THROWS_WITH(ruin::log_gamma({.shapelog = 1, .ratelog = 0}), contains("log_gamma: ratelog is 0"));
  CHECK_THROWS_WITH(ruin::benktander1({.alpha = 1, .beta = 2}),
                    contains("beta is 2, but must be positive and at most"));
  CHECK_THROWS_WITH(ruin::benktander2({.alpha = 1, .beta = 1}), contains("benktander2: beta is 1"));
  CHECK_THROWS_WITH(ruin::student_t({.df = 0}), contains("student_t: df is 0"));
  CHECK_THROWS_WITH(ruin::staircase_pareto({.shape = 1, .minimum = 1, .period = 1}), contains("period is 1"));
  CHECK_THROWS_WITH(ruin::piecewise_pareto({.thresholds = {}, .shapes = {}}), contains("number of thresholds is 0"));
  CHECK_THROWS_WITH(ruin::piecewise_pareto({.thresholds = {1, 2}, .shapes = {1}}), contains("number of shapes is 1"));
  CHECK_THROWS_WITH(ruin::piecewise_pareto({.thresholds = {2, 2}, .shapes = {1, 1}}), contains("thresholds[1] is 2"));
}
