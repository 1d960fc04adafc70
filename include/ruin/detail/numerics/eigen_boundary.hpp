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

template <class T>
concept eigen_expression = real<typename T::Scalar>;

template <eigen_expression Derived>
void takes_eigen(const Eigen::EigenBase<Derived>&);

template <class T>
concept eigen_object = requires(const T& x) {
  detail::takes_eigen(x);
};

/// Such as a std::reference_wrapper, or a user's own matrix type.
template <class T, class Plain>
concept converts_to_eigen = !eigen_object<T> && std::convertible_to<const T&, Plain>;

template <class T>
concept stored_in_memory = (T::Flags & Eigen::DirectAccessBit) != 0;

/// Entry by entry, so that nothing is assumed of its alignment.
template <eigen_expression Derived>
auto from_eigen(const Eigen::EigenBase<Derived>& given) {
  using value = typename Derived::Scalar;
  if constexpr (stored_in_memory<Derived>) {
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
template <eigen_expression Derived>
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
  template <eigen_expression Derived>
  RUIN_DETAIL_INLINE eigen_held(const Eigen::EigenBase<Derived>& other) : Plain() {
    assign(from_eigen(other));
  }
  template <converts_to_eigen<Plain> Source>
  RUIN_DETAIL_INLINE eigen_held(const Source& other) : Plain() {
    const Plain& converted = other;
    assign(from_eigen(converted));
  }
  eigen_held(eigen_held&& other) noexcept : Plain() { exchange_with(other); }
  ~eigen_held() { release(); }

  RUIN_DETAIL_INLINE eigen_held& operator=(const eigen_held& other) { return assign(from_eigen(other)); }
  template <eigen_expression Derived>
  RUIN_DETAIL_INLINE eigen_held& operator=(const Eigen::EigenBase<Derived>& other) {
    return assign(from_eigen(other));
  }
  eigen_held& operator=(eigen_held&& other) noexcept {
    exchange_with(other);
    return *this;
  }

  using Plain::resize;
  void resize(Eigen::Index rows, Eigen::Index columns) { resize_(*this, rows, columns); }
  void resize(Eigen::Index size) requires is_vector { resize(size, 1); }

  /// By the caller's scheme.
  RUIN_DETAIL_INLINE eigen_held& assign(const matrix<value>& from) {
    release();
    resize_ = &resize_by_scheme<eigen_scheme, Plain>;
    refill(from);
    return *this;
  }

  /// By the scheme that it has. Rows as given; a vector takes all entries.
  void refill(const matrix<value>& from) {
    const std::size_t columns = is_vector ? 1 : from.columns(), rows = is_vector ? from.entries().size() : from.rows();
    resize(static_cast<Eigen::Index>(rows), static_cast<Eigen::Index>(columns));
    for (std::size_t k = 0; k < rows * columns; ++k) this->data()[k] = from.entries()[k % rows * columns + k / rows];
  }

 private:
  void exchange_with(eigen_held& other) noexcept {
    Plain::swap(static_cast<Plain&>(other));
    std::swap(resize_, other.resize_);
  }

  void release() { resize(0, is_vector ? 1 : 0); }

  void (*resize_)(Plain&, Eigen::Index, Eigen::Index) = &resize_by_scheme<eigen_scheme, Plain>;
};

/// Our numbers, with a copy in Eigen's type for each scheme that has asked for one. A reference to that copy behaves
/// as one to a member would: it lives as long as the mirror, and sees what is assigned to it.
template <eigen_dynamic Plain>
class eigen_mirror {
  using value = typename Plain::Scalar;

 public:
  explicit eigen_mirror(matrix<value> ours) : ours_(std::make_shared<const matrix<value>>(std::move(ours))) {}
  explicit eigen_mirror(const std::vector<value>& ours) : eigen_mirror(as_column(ours)) {}
  eigen_mirror(const eigen_mirror& other) noexcept : ours_(other.ours_) {}
  ~eigen_mirror() = default;

  eigen_mirror& operator=(const eigen_mirror& other) {
    if (this == &other) return *this;
    ours_ = other.ours_;
    for (auto& [scheme, copy] : by_scheme_) copy.refill(*ours_);
    return *this;
  }

  RUIN_DETAIL_INLINE const Plain& shown() const { return shown_by<eigen_scheme>(); }

 private:
  template <int Scheme>
  const Plain& shown_by() const {
    const std::scoped_lock lock(mutex_);
    for (const auto& [scheme, copy] : by_scheme_) {
      if (scheme == Scheme) return copy;
    }
    eigen_held<Plain> made;
    made.assign(*ours_);
    return by_scheme_.emplace_front(Scheme, std::move(made)).second;
  }

  std::shared_ptr<const matrix<value>> ours_;
  mutable std::mutex mutex_;
  mutable std::forward_list<std::pair<int, eigen_held<Plain>>> by_scheme_;
};

}  // namespace ruin::detail
