#include <ruin/analysis/analysis.hpp>
#include <ruin/simulation/simulation.hpp>
#include <stdexcept>
#include <thread>

#include "support/books.hpp"
#include "support/catch.hpp"

namespace {

ruin::simulation_result run(const ruin::simulation& method, double capital = 300) {
  return ruin::probability(lomax_book(), capital, ruin::within(10), method);
}

}  // namespace

TEST_CASE("One seed gives the same bits on any number of threads") {
  for (const double relative_error : {0.0, 0.001}) {
    const auto one = run({.paths = 50'003, .relative_error = relative_error, .seed = 5, .threads = 1});
    for (const int threads : {2, 3, 7}) {
      const auto many = run({.paths = 50'003, .relative_error = relative_error, .seed = 5, .threads = threads});
      CHECK(many.value == one.value);
      CHECK(many.standard_error == one.standard_error);
      CHECK(many.paths == one.paths);
    }
  }
  CHECK(run({.paths = 1001, .seed = 5}).paths == 1001);
  CHECK(run({.paths = 1001, .seed = 5}).value != run({.paths = 1001, .seed = 6}).value);
}

TEST_CASE("A relative error is pursued up to the cap, and a miss is reported") {
  const auto met = run({.relative_error = 0.001});
  CHECK(met.precision_reached);
  CHECK(agrees(met, 0.00479980036612, 0.00101));
  const auto capped = run({.paths = 5000, .relative_error = 1e-6});
  CHECK_FALSE(capped.precision_reached);
  CHECK(capped.paths == 5000);
}

TEST_CASE("Progress is reported on the calling thread, and a run can be cancelled") {
  std::int64_t seen = 0;
  bool orderly = true;
  const auto watch = [&, caller = std::this_thread::get_id()](const ruin::simulation_progress& state) {
    orderly = orderly && std::this_thread::get_id() == caller && state.paths >= seen && state.paths <= state.planned;
    seen = state.paths;
  };
  CHECK_FALSE(run({.paths = 20'000, .progress = watch}).cancelled);
  CHECK(seen == 20'000);
  seen = 0;
  const auto stopped = run({.paths = 100'000'000, .progress = watch, .cancel = [&] { return seen > 10'000; }});
  CHECK(orderly);
  CHECK(stopped.cancelled);
  CHECK_FALSE(stopped.precision_reached);
  CHECK(stopped.paths < 10'000'000);
  CHECK(agrees(stopped, 0.00479980036612, 0.01));
}

TEST_CASE("A curve takes all capitals from the same paths") {
  const auto results = ruin::curve(lomax_book(), {1e4, 30, 300, 300.001}, ruin::within(10), ruin::simulation{});
  CHECK(agrees(results[0], 2.48791674291e-5, 1e-3));
  CHECK(agrees(results[1], 0.111467852569, 0.01));
  CHECK(agrees(results[2], 0.00479980036612, 0.002));
  CHECK(close(results[3].value / results[2].value, 1 - 1.5 * 0.001 / 300, 1e-6));
}

TEST_CASE("No hit is not taken for certainty") {
  const auto none = run({.paths = 1000, .estimator = ruin::estimator::counting}, 1e9);
  CHECK(none.value == 0);
  CHECK(close(none.interval(0.95).upper, 1 - std::pow(0.025, 1e-3), 0.01));
}

TEST_CASE("An exception from a law on a worker thread reaches the caller") {
  struct failing {
    using tail_class = ruin::tail::subexponential;
    std::thread::id home = std::this_thread::get_id();
    [[nodiscard]] double survival(double x) const {
      if (std::this_thread::get_id() != home) throw std::runtime_error("away from home");
      return 1 / (1 + x * x);
    }
  };
  const auto model = ruin::renewal_model(failing{}, ruin::poisson_process({.rate = 10}), {.premium = 20});
  CHECK_THROWS_WITH(ruin::probability(model, 50, ruin::within(10), ruin::simulation{.paths = 10'000'000, .threads = 2}),
                    "away from home");
}

TEST_CASE("Bad options are named") {
  CHECK_THROWS_WITH(run({.paths = -5}), "simulation: paths is -5, but must be at least 2");
  CHECK_THROWS_WITH(run({.relative_error = -0.1}), contains("relative_error is -0.1"));
  CHECK_THROWS_WITH(run({.threads = -1}), contains("threads is -1"));
  CHECK_THROWS_WITH(run({.paths = 1'000'000'000'000}), contains("max_claims"));
  CHECK_THROWS_WITH(run({.paths = 100}).interval(1.5), contains("level is 1.5"));
}

TEST_CASE("Tallies of any ranges merge to the single run, in any order and through text") {
  const ruin::simulation method{.paths = 5003, .seed = 9};
  const std::vector<double> capitals{30, 1e4};
  const auto part = [&](std::int64_t first, std::int64_t last) {
    return ruin::tally::from_text(
        ruin::simulate_paths(lomax_book(), capitals, ruin::ever, method, {first, last}).to_text() + "\n");
  };
  const auto merged =
      part(1001, 5000).merged(part(0, 7)).merged(part(5000, 5003).merged(part(7, 1001)).merged(part(9, 9))).results();
  const auto single = ruin::curve(lomax_book(), capitals, ruin::ever, method);
  for (std::size_t c = 0; c < capitals.size(); ++c) {
    CHECK(merged[c].value == single[c].value);
    CHECK(merged[c].standard_error == single[c].standard_error);
    CHECK(merged[c].paths == 5003);
  }
}

TEST_CASE("Tallies that do not belong together are refused, and so is damaged text") {
  const auto part = [](double premium, std::uint64_t seed, ruin::path_range range) {
    const auto book = ruin::renewal_model(lomax_book().claims(), lomax_book().arrivals(), {.premium = premium});
    return ruin::simulate_paths(book, {300}, ruin::within(1), {.seed = seed}, range);
  };
  const ruin::tally first = part(12, 1, {0, 64});
  CHECK_THROWS_WITH(first.merged(part(12, 1, {32, 96})), contains("a path in both is 32"));
  CHECK_THROWS_WITH(first.merged(part(12, 2, {64, 96})), contains("differ"));
  CHECK_THROWS_WITH(first.merged(part(12.1, 1, {64, 96})), contains("differ"));
  CHECK_THROWS_WITH(part(12, 1, {0, 100'001}), contains("last is 100001"));
  std::string text = first.to_text();
  CHECK_THROWS_WITH(ruin::tally::from_text(text.substr(0, text.size() / 2)), contains("tally:"));
  text.replace(text.rfind(" 0 "), 3, " 1 ");
  CHECK_THROWS_WITH(ruin::tally::from_text(text), contains("checksum"));
  CHECK_THROWS_WITH(ruin::tally::from_text("ruin-tally 3 0"), contains("must begin with"));
}

TEST_CASE("A tally stored in format 1 still opens") {
  // The first 4,096 paths of seed 1, for the ten-year Lomax book at a capital of 300. Never regenerate it.
  const ruin::tally stored = ruin::tally::from_text(
      "ruin-tally 1 1 0 -4616189618054758400 8 4643985272004935680 0 4616967408674323530 4636737291354636290 "
      "4621819117588971520 4587366580439587226 4635150983929711537 4572157743280471968 1 0 4096 1 4643985272004935680 "
      "4572157743280471968 4355996423666307371 0 4574475088560397605 1 4096 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 "
      "0 0 0 0 0 0 0 0 0 0 0 3422552064 1697652347 6568720 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 "
      "0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 2147483648 2918028343 4281912843 "
      "4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 "
      "4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 "
      "4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 "
      "4294967295 4294967295 4294967295 -1 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 3758096384 "
      "2999726583 4281318421 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 "
      "4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 "
      "4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 "
      "4294967295 4294967295 4294967295 4294967295 4294967295 -1 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 "
      "0 0 0 0 0 0 2796797043 11036520 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 "
      "0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 275705691 4232194030 4294967295 4294967295 4294967295 "
      "4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 "
      "4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 "
      "4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 "
      "-1 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 1073741824 3344381294 4230338186 4294967295 "
      "4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 "
      "4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 "
      "4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 4294967295 "
      "4294967295 4294967295 -1 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 438969079 751255536 "
      "0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 "
      "0 0 0 0 0 0 0 0 0 0 0 2296351619 725659661 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 "
      "0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 539556377 718016093 0 0 0 0 0 0 0 0 0 0 0 0 0 "
      "0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 "
      "3271032832 3166106639 624573 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 "
      "0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 3949985792 2958381181 652394 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 "
      "0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 -5407073884809916617");
  CHECK(stored.paths() == 4096);
  CHECK(agrees(stored.results()[0], 0.00479980036612, 0.003));
  CHECK(ruin::tally::from_text(stored.to_text()).results()[0].value == stored.results()[0].value);
  const ruin::tally later = ruin::simulate_paths(lomax_book(), {300}, ruin::within(10), {.seed = 1}, {4096, 4112});
  CHECK_THROWS_WITH(stored.merged(later), contains("format \"ruin-tally 1\" and the other in \"ruin-tally 2\""));
}
