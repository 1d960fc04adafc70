// Where the user's Eigen matrices come in and go out. The library keeps none for its own work: see matrix.hpp.
//
// Eigen's allocation scheme depends on a file's flags. So each function here that allocates or frees has the scheme in
// its name and Eigen's code compiled into it, and a matrix is freed by the scheme that made it.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <concepts>
#include <cstddef>
#include <forward_list>
#include <memory>
#include <mutex>
#include <ruin/core/real.hpp>
#include <ruin/detail/numerics/matrix.hpp>
#include <ruin/detail/vector/compiler.hpp>
#include <utility>
#include <vector>

namespace ruin::detail {

static_assert(EIGEN_VERSION_AT_LEAST(3, 4, 0), "ruin needs Eigen 3.4 or later");

/// Has internal linkage, since it differs between files.
constexpr int eigen_scheme = EIGEN_DEFAULT_ALIGN_BYTES + EIGEN_MALLOC_ALREADY_ALIGNED;

template <real Real>
using eigen_matrix = Eigen::Matrix<Real, Eigen::Dynamic, Eigen::Dynamic>;

template <real Real>
using eigen_vector = Eigen::Matrix<Real, Eigen::Dynamic, 1>;

template <class T>
concept eigen_dynamic =
    std::same_as<T, eigen_matrix<typename T::Scalar>> || std::same_as<T, eigen_vector<typename T::Scalar>>;

/// Entry by entry, so that nothing is assumed of its alignment.
template <class Derived>
auto from_eigen(const Eigen::EigenBase<Derived>& given) {
  using value = typename Derived::Scalar;
  if constexpr (requires { given.derived().data()[0] + given.derived()(0, 0); }) {
    matrix<value> copy(static_cast<std::size_t>(given.rows()), static_cast<std::size_t>(given.cols()));
    for (std::size_t i = 0; i < copy.rows(); ++i) {
      for (std::size_t j = 0; j < copy.columns(); ++j) {
        copy(i, j) = given.derived().coeff(static_cast<Eigen::Index>(i), static_cast<Eigen::Index>(j));
      }
    }
    return copy;
  } else {
    return from_eigen(Eigen::Matrix<value, Eigen::Dynamic, Eigen::Dynamic, Eigen::DontAlign>(given.derived()));
  }
}

/// Its entries, column after column.
template <class Derived>
auto vector_from_eigen(const Eigen::EigenBase<Derived>& given) {
  const auto by_columns = from_eigen(given).transposed();
  return by_columns.entries();
}

template <int Scheme, eigen_dynamic Plain>
RUIN_DETAIL_SELF_CONTAINED void resize_by_scheme(Plain& x, Eigen::Index rows, Eigen::Index columns) {
  x.resize(rows, columns);
}

/// For the caller to keep, so by the caller's scheme.
template <real Real>
RUIN_DETAIL_INLINE eigen_vector<Real> to_eigen(const std::vector<Real>& ours) {
  eigen_vector<Real> copy;
  resize_by_scheme<eigen_scheme>(copy, static_cast<Eigen::Index>(ours.size()), 1);
  std::copy(ours.begin(), ours.end(), copy.data());
  return copy;
}

/// An Eigen::MatrixXd or Eigen::VectorXd that remembers how to free itself, whichever file destroys it.
template <eigen_dynamic Plain>
class eigen_held : public Plain {
  using value = typename Plain::Scalar;
  static constexpr bool is_vector = Plain::ColsAtCompileTime == 1;

 public:
  using Plain::Plain;
  RUIN_DETAIL_INLINE eigen_held() : Plain() {}
  RUIN_DETAIL_INLINE eigen_held(const eigen_held& other) : Plain() { assign(from_eigen(other)); }
  template <class Derived>
  RUIN_DETAIL_INLINE eigen_held(const Eigen::EigenBase<Derived>& other) : Plain() {
    assign(from_eigen(other));
  }
  ~eigen_held() { release(); }

  RUIN_DETAIL_INLINE eigen_held& operator=(const eigen_held& other) { return assign(from_eigen(other)); }
  template <class Derived>
  RUIN_DETAIL_INLINE eigen_held& operator=(const Eigen::EigenBase<Derived>& other) {
    return assign(from_eigen(other));
  }

  using Plain::resize;
  void resize(Eigen::Index rows, Eigen::Index columns) { resize_(*this, rows, columns); }
  void resize(Eigen::Index size) requires is_vector { resize(size, 1); }

  /// Rows as given; a vector takes all entries.
  RUIN_DETAIL_INLINE eigen_held& assign(const matrix<value>& from) {
    const std::size_t columns = is_vector ? 1 : from.columns(), rows = is_vector ? from.entries().size() : from.rows();
    release();
    resize_ = &resize_by_scheme<eigen_scheme, Plain>;
    resize(static_cast<Eigen::Index>(rows), static_cast<Eigen::Index>(columns));
    for (std::size_t k = 0; k < rows * columns; ++k) this->data()[k] = from.entries()[k % rows * columns + k / rows];
    return *this;
  }

 private:
  void release() { resize(0, is_vector ? 1 : 0); }

  void (*resize_)(Plain&, Eigen::Index, Eigen::Index) = &resize_by_scheme<eigen_scheme, Plain>;
};

/// Our numbers, with a copy in Eigen's type for each scheme that has asked for one. Copies of this share them.
template <eigen_dynamic Plain>
class eigen_mirror {
 public:
  RUIN_DETAIL_INLINE const Plain& of(const matrix<typename Plain::Scalar>& ours) const {
    return copy<eigen_scheme>([&] { return ours; });
  }

  RUIN_DETAIL_INLINE const Plain& of(const std::vector<typename Plain::Scalar>& ours) const {
    return copy<eigen_scheme>([&] { return as_column(ours); });
  }

 private:
  struct copies {
    std::mutex mutex;
    std::forward_list<std::pair<int, std::shared_ptr<const Plain>>> by_scheme;
  };

  template <int Scheme, std::invocable Source>
  const Plain& copy(const Source& source) const {
    const std::scoped_lock lock(shared_->mutex);
    for (const auto& [scheme, known] : shared_->by_scheme) {
      if (scheme == Scheme) return *known;
    }
    const auto made = std::make_shared<eigen_held<Plain>>();
    made->assign(source());
    shared_->by_scheme.emplace_front(Scheme, made);
    return *made;
  }

  std::shared_ptr<copies> shared_ = std::make_shared<copies>();
};

}  // namespace ruin::detail
