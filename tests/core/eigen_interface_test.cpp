// The library keeps no Eigen matrix of its own, and still takes and gives Eigen's types.
#include <Eigen/Core>
#include <Eigen/LU>
#include <cmath>
#include <concepts>
#include <functional>
#include <ruin/laws/lomax.hpp>
#include <ruin/laws/phase_type.hpp>
#include <ruin/models/cox_model.hpp>
#include <type_traits>
#include <utility>

#include "support/catch.hpp"

TEST_CASE("a matrix parameter is an Eigen matrix") {
  ruin::phase_type_parameters<> p;
  Eigen::MatrixXd& generator = p.generator;
  generator.setZero(2, 2);
  p.generator << -3, 3, 0, -1;
  p.initial = Eigen::Vector2d(2, 0) / 2;
  auto copy = p;
  const auto moved = std::move(copy);
  p.generator *= 100;

  const ruin::phase_type waits(moved);
  CHECK(close(waits.survival(2), (3 * std::exp(-2) - std::exp(-6)) / 2, 1e-14));
  CHECK(waits.parameters().generator == Eigen::MatrixXd{{-3, 3}, {0, -1}});
  CHECK(waits.exit_rates() == Eigen::VectorXd{{0, 1}});
}

TEST_CASE("any Eigen expression serves as an argument") {
  const Eigen::Matrix<double, 2, 2, Eigen::RowMajor> rates{{-1, 1}, {3, -3}};
  const double by_state[] = {2, 10};
  const Eigen::Map<const Eigen::VectorXd> intensities(by_state, 2);
  const ruin::markov_modulated_process chain(
      {.generator = rates * Eigen::Vector2d(2, 2).asDiagonal(), .intensities = intensities});
  const ruin::cox_model book(ruin::lomax({.shape = 2, .scale = 1}), chain, {.premiums = 1.5 * intensities});

  STATIC_REQUIRE(std::same_as<decltype(chain.generator()), const Eigen::MatrixXd&>);
  STATIC_REQUIRE(std::same_as<decltype(book.premiums()), const Eigen::VectorXd&>);
  CHECK(chain.generator() == Eigen::MatrixXd{{-2, 2}, {6, -6}});
  CHECK(&chain.generator() == &chain.generator());
  CHECK(close(book.arrivals().initial()(0), 0.75, 1e-15));
  CHECK(book.premiums() == Eigen::VectorXd{{3, 15}});
}

TEST_CASE("a part of an expression, and all that converts to a matrix, serve too") {
  struct own_matrix {
    operator Eigen::MatrixXd() const { return Eigen::MatrixXd{{-1, 1}, {3, -3}}; }
  };
  struct loading {
    using Scalar = double;  // NOLINT(readability-identifier-naming): the name that Eigen's types have
    Scalar operator()(Scalar intensity) const { return 2 * intensity; }
  };
  const Eigen::MatrixXd a{{1, 2}, {0, 4}};
  const Eigen::VectorXd start{{1, 0}};
  ruin::markov_modulated_process_parameters<> p{
      .generator = own_matrix{}, .intensities = (a * a).diagonal(), .initial = std::cref(start)};
  const ruin::cox_model book(ruin::lomax({.shape = 2, .scale = 1}), ruin::markov_modulated_process(p),
                             {.premiums = loading{}});
  CHECK(book.premiums() == Eigen::VectorXd{{2, 32}});
  CHECK(book.arrivals().generator()(1, 0) == 3);
  CHECK(book.arrivals().initial() == start);

  p.intensities = a.inverse().diagonal();
  p.generator = own_matrix{};
  CHECK(ruin::markov_modulated_process(p).intensities() == Eigen::VectorXd{{1, 0.25}});
  STATIC_REQUIRE(std::is_nothrow_move_constructible_v<decltype(p)> && std::is_nothrow_move_assignable_v<decltype(p)>);
}

TEST_CASE("a reference to a process's matrix follows what is assigned to the process") {
  ruin::markov_modulated_process chain({.generator = Eigen::MatrixXd{{0}}, .intensities = Eigen::VectorXd{{5}}});
  const auto copy = chain;
  const Eigen::VectorXd& intensities = chain.intensities();
  chain = ruin::markov_modulated_process(
      {.generator = Eigen::MatrixXd{{-1, 1}, {1, -1}}, .intensities = Eigen::VectorXd{{2, 3}}});
  REQUIRE(intensities.size() == 2);
  CHECK(intensities == Eigen::VectorXd{{2, 3}});
  CHECK(copy.intensities() == Eigen::VectorXd{{5}});
  STATIC_REQUIRE(std::is_nothrow_move_constructible_v<decltype(chain)>);
}
