// totals_hunt [BOOKS [FIRST]]: at(T), expected shortfalls, uncertain rates and compound laws on random, awkward books.
// The simulation is held to the solver, and the solver and compound to a grid that shares nothing with them. Prints a
// table by kind of book, and a line for each book on standard error. Fails if an error does not hold.
#include "kinds.hpp"

namespace {

using hunt::dice;
using hunt::law;

struct year_book {
  double claims;  ///< In one path, roughly.
  std::function<ruin::solver_result(double target)> capital, shortfall;
  std::function<ruin::simulation_capital(double target, const ruin::simulation&)> simulated_capital,
      simulated_shortfall;
  /// For a plain total: its tail, by the code under test and on a grid.
  std::function<ruin::solver_result(double)> tail{};
  hunt::on_a_grid grid{};
};

template <ruin::surplus_model Model, ruin::horizon Horizon>
year_book asked(const Model& model, const Horizon& until, double claims) {
  const ruin::solver how{.tolerance = 1e-6, .threads = 1};
  return {
      claims, [=](double target) { return ruin::required_capital(model, target, until, how); },
      [=](double target) { return ruin::expected_shortfall(model, target, until, how); },
      [=](double target, const ruin::simulation& run) { return ruin::required_capital(model, target, until, run); },
      [=](double target, const ruin::simulation& run) { return ruin::expected_shortfall(model, target, until, run); }};
}

law total_claims(dice& d) { return d.chance(0.6) ? d.claims() : d.other_claims(); }
double signed_interest(dice& d) { return d.interest() * (d.chance(0.3) ? -0.5 : 1); }

year_book steady_book(dice& d, bool at_end) {
  const law claims = total_claims(d);
  const double rate = d.between("rate", 0.2, at_end ? 2000 : 100), time = d.between("time", 0.5, 3),
               premium = d.premium();
  const auto model = hunt::poisson_model(d, claims, rate, premium, signed_interest(d));
  return at_end ? asked(model, ruin::at(time), rate * time) : asked(model, ruin::within(time), rate * time);
}

year_book uncertain_book(dice& d) {
  const law claims = total_claims(d);
  const double mean = d.between("rate", 1, 300), shape = d.between("size", 0.5, 100);
  const law rates = d.chance(0.5) ? law(ruin::gamma({.shape = shape, .rate = shape / mean}))
                    : d.chance(0.5)
                        ? law(ruin::lognormal({.meanlog = std::log(mean), .sdlog = d.between("sdlog", 0.05, 0.7)}))
                        : law(ruin::mixture({0.999, 0.001}, ruin::deterministic({.value = mean}),
                                            ruin::deterministic({.value = mean * d.between("storm", 2, 30)})));
  const double premium = d.premium() * rates.mean() * claims.mean();
  return asked(ruin::renewal_model(claims, ruin::mixed_poisson_process(rates), {premium, signed_interest(d)}),
               ruin::at(1.0), 10 * mean);
}

year_book storm_book(dice& d) {
  const law claims = total_claims(d);
  const double calm = d.between("calm", 1, 30), storm = calm * d.between("storm", 2, 100);
  const double onset = d.between("onset", 1e-4, 1), end = d.between("end", 1, 20),
               premium = d.premium() * calm * claims.mean();
  const auto arrivals = ruin::markov_modulated_process(
      {.generator = Eigen::MatrixXd{{-onset, onset}, {end, -end}}, .intensities = Eigen::VectorXd{{calm, storm}}});
  return asked(
      ruin::cox_model(claims, arrivals, {.premiums = Eigen::VectorXd{{premium, premium}}, .interest = d.interest()}),
      ruin::at(1.0), storm);
}

year_book delayed_book(dice& d) {
  const law main = total_claims(d), later = d.heavy();
  const double rate = d.between("rate", 0.5, 100), count = d.between("count", 0.1, 20);
  const law delay = d.chance(0.7) ? law(ruin::gamma({.shape = d.between("delay", 0.7, 4), .rate = 3}))
                                  : law(ruin::deterministic({.value = d.between("lag", 0.1, 0.9)}));
  const double premium = d.premium() * rate * main.mean();
  return asked(ruin::delayed_claim_model(ruin::main_claims(main),
                                         ruin::delayed_claims(later, ruin::geometric_count({.mean = count}), delay),
                                         ruin::poisson_process({.rate = rate}), {premium, signed_interest(d)}),
               ruin::at(1.0), 3 * rate * (1 + count));
}

/// One line for one period is the law itself.
year_book compound_book(dice& d) {
  const law claims = total_claims(d);
  const double mean = d.between("mean", 0.05, 500), size = d.between("size", 0.5, 1000);
  const law total = ruin::compound(ruin::negative_binomial_count({.size = size, .mean = mean}), claims);
  year_book made = asked(ruin::multi_risk_model(ruin::deterministic({.value = 1}), ruin::line(total, {.premium = 0})),
                         ruin::periods(1), 1);
  made.capital = [total](double target) { return ruin::solver_result{total.inverse_survival(target), 0}; };
  made.shortfall = [total](double target) {
    return ruin::solver_result{
        total.inverse_survival(target) + total.stop_loss(total.inverse_survival(target)) / target, 0};
  };
  made.tail = [total](double x) { return ruin::solver_result{total.survival(x), 1e-8 * total.survival(x)}; };
  made.grid = hunt::total_loss(claims, claims, [=](hunt::point z, hunt::point /*same*/) {
    return std::pow(hunt::wide{1} - hunt::wide{mean / size} * (z - hunt::wide{1}), hunt::wide{-size});
  });
  return made;
}

year_book poisson_total_book(dice& d) {
  const law claims = total_claims(d);
  const double rate = d.between("rate", 0.05, 500);
  const auto model = hunt::poisson_model(d, claims, rate, 0, 0);
  year_book made = asked(model, ruin::at(1.0), rate);
  made.tail = [model](double x) { return ruin::probability(model, x, ruin::at(1.0), ruin::solver{.threads = 1}); };
  made.grid = hunt::total_loss(claims, claims, [=](hunt::point z, hunt::point /*same*/) {
    return std::exp(hunt::wide{rate} * (z - hunt::wide{1}));
  });
  return made;
}

struct total_score {
  std::size_t books = 0, threw = 0, covered = 0, simulated = 0;
  double worst = 0;    ///< Of the simulation, in standard errors.
  double on_grid = 0;  ///< Over both sides' errors.

  void add(const total_score& other) {
    books += other.books, threw += other.threw, covered += other.covered, simulated += other.simulated;
    worst = other.worst <= worst ? worst : other.worst, on_grid = other.on_grid <= on_grid ? on_grid : other.on_grid;
  }

  void print(const char* name) const {
    std::printf("| %s | %zu | %zu | %.1f | %.1f | %.2f |\n", name, books, threw,
                100.0 * static_cast<double>(covered) / static_cast<double>(simulated), worst, on_grid);
  }
};

total_score examine_total(const year_book& book, dice& d, std::size_t number) {
  const double target = d.chance(0.5) ? 0.005 : d.between("target", 1e-6, 0.03);
  const ruin::simulation run{
      .paths = static_cast<std::int64_t>(std::clamp(1e6 / book.claims, 500.0, 5000.0)), .seed = number, .threads = 1};
  total_score score{.books = 1};
  const auto judge = [&](const char* name, const ruin::solver_result& truth, const ruin::simulation_capital& found) {
    const double slack = truth.error + 1e-8 * truth.value,
                 miss = std::max(std::abs(found.value - truth.value) - slack, 0.0);
    const double deviations = d.noted(name, miss > 0 ? miss / found.standard_error : 0);
    score.add({.covered = deviations <= 1.96 ? 1U : 0U, .simulated = 1, .worst = deviations});
  };
  const ruin::solver_result capital = book.capital(target);
  judge("z_capital", capital, book.simulated_capital(target, run));
  judge("z_shortfall", book.shortfall(target), book.simulated_shortfall(target, run));
  if (book.grid && capital.value > 0) {
    // Off any atom. The grid's error is at most its change from one a quarter as fine.
    const double x = capital.value * 1.0137, fine = book.grid(x, 1U << 15);
    const ruin::solver_result found = book.tail(x);
    score.on_grid = d.noted(
        "on_grid", std::abs(found.value - fine) / (found.error + std::abs(fine - book.grid(x, 1U << 13)) + 1e-13));
  }
  return score;
}

}  // namespace

int main(int argc, char** argv) {
  const std::vector<std::pair<const char*, std::function<year_book(dice&)>>> kinds{
      {"Poisson, `at`", [](dice& d) { return steady_book(d, true); }},
      {"Poisson, `within`", [](dice& d) { return steady_book(d, false); }},
      {"Poisson total", poisson_total_book},
      {"uncertain rate", uncertain_book},
      {"Cox, a rare storm", storm_book},
      {"delayed claims", delayed_book},
      {"compound law", compound_book}};
  const std::size_t books = argc > 1 ? std::strtoul(argv[1], nullptr, 10) : 20 * kinds.size();
  const std::size_t first = argc > 2 ? std::strtoul(argv[2], nullptr, 10) : 8400;
  std::vector<total_score> scores(kinds.size());
  std::mutex shared;
  ruin::detail::share_out(books, ruin::detail::thread_count("hunt", 0), [&](std::size_t /*worker*/, std::size_t item) {
    const std::size_t number = first + item, k = number % kinds.size();
    const auto start = std::chrono::steady_clock::now();
    dice d(9'000'000 + number);
    total_score score{.books = 1, .threw = 1};
    try {
      score = examine_total(kinds[k].second(d), d, number);
    } catch (const ruin::convergence_error& missed) {
      d.notes.append(" THREW ").append(missed.what());
    }
    const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
    const std::lock_guard lock(shared);
    scores[k].add(score);
    std::fprintf(stderr, "%zu\t%.1f\t%.2f\t%.1f s\t%s:%s\n", number, score.worst, score.on_grid, time.count(),
                 kinds[k].first, d.notes.c_str());
    return true;
  });
  std::puts(
      "| kind of book | books | throw | simulation covers, % | worst, in standard errors | worst against the grid, in "
      "errors |");
  std::puts("|---|---|---|---|---|---|");
  total_score all;
  for (std::size_t k = 0; k < kinds.size(); ++k) scores[k].print(kinds[k].first), all.add(scores[k]);
  all.print("all");
  return all.worst <= 5 && all.on_grid <= 1 && 100 * all.covered >= 92 * all.simulated ? EXIT_SUCCESS : EXIT_FAILURE;
}
