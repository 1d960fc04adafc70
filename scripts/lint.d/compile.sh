# shellcheck shell=bash disable=SC2154
# The checks of scripts/lint that parse C++: one header on the compilers, and one unit on clang-tidy. They run side by
# side, in shells of their own, which get `work` and `lint_flags`, one a line, through the environment.

# All code is checked as it is built, on the compiled engines. An engine's definitions are headers too, so they have
# their own checks, and an edit to one is not an edit to every file that calls it.
set_flags() {
  local system
  read -ra system <<<"$(pkg-config --cflags-only-I eigen3 ompi-c)"
  lint_flags=$(printf '%s\n' -std=c++20 -DRUIN_DETAIL_COMPILED -DOMPI_SKIP_MPICXX -I{.,include,tests,examples/ruin-capital} \
    -Ibenchmarks{,/hunt,/solver_hunt} "${system[@]/#-I/-isystem}" -DRUIN_{CAPITAL,RECORDS}_PATH='""' -DRUIN_CAPITAL_WORKBOOKS)
  export lint_flags
}

# The folders in which the compilers look for the system's headers.
system_folders() {
  local flags compiler
  mapfile -t flags <<<"$lint_flags"
  for compiler in g++ clang++; do
    "$compiler" "${flags[@]}" -E -v -x c++ /dev/null 2>&1 | sed -n '/search starts here/,/^End of search/s/^ \//\//p'
  done | xargs -d '\n' realpath | sort -u
}

# compile_alone COMPILER HEADER INCLUDES
compile_alone() {
  local compiler=$1 header=$2 flags base suffix=gch
  mapfile -t flags <<<"$lint_flags"
  flags+=(-Wall -Wextra -Wpedantic -Wconversion -Wshadow -Werror)
  [[ $compiler == g++ ]] || suffix=pch

  # Headers that many others include, largest first. Each is precompiled, and used only for headers that include it anyway.
  for base in ruin.hpp asymptotics/detail/renewal_claims.hpp models/cox_model.hpp detail/special/gamma_tail.hpp \
    simulation/detail/schedules/schedule.hpp laws/detail/claim_tail.hpp laws/checked_law.hpp \
    detail/numerics/quadrature.hpp detail/vector/row.hpp core/real.hpp ""; do
    [[ $3 == *"include/ruin/$base"* && $header != "include/ruin/$base" ]] && break
  done
  local prefix=$work/${compiler}_with_${base//[\/.]/_}.hpp
  (
    flock 9
    [[ ! -f $prefix ]] || exit 0
    echo "${base:+#include <ruin/$base>}" >"$prefix"
    "$compiler" "${flags[@]}" -x c++-header "$prefix" -o "$prefix.$suffix" || rm -f "$prefix.$suffix"
  ) 9>"$prefix.lock"
  "$compiler" "${flags[@]}" -include "$prefix" -include "$header" -fsyntax-only -x c++ /dev/null
}

check_header() {
  local flags includes compiler status=0
  mapfile -t flags <<<"$lint_flags"
  includes=$(own_includes "$1" "${flags[@]}")
  for compiler in g++ clang++; do
    unless_passed "$compiler ${flags[*]}" "$includes" compile_alone "$compiler" "$1" "$includes" >&2 || status=1
  done
  return $status
}

# Most of clang-tidy's time goes on Boost and Eigen, and it reports on every header of ours that a unit includes. So the
# sources of each folder share one unit, each engine has one, and the headers that none of those include share the last.
write_tidy_units() {
  local file unit flags
  mapfile -t flags <<<"$lint_flags"
  mkdir -p "$work/tidy"
  for file in "$@"; do
    unit=$work/tidy/$(dirname "$file" | tr / _).cpp
    case $file in
      # Each fuzz target defines the same C function, which no namespace keeps apart.
      include/ruin/engines/* | tests/fuzz/*.cpp) echo "#include \"$file\"" >"$work/tidy/${file//[\/.]/_}.cpp" ;;
      examples/ruin-capital/*.cpp | tests/support/*.cpp) echo "#include \"$file\"" >>"$unit" ;;
      # Sources that only include and use the rest are kept apart by namespaces.
      *.cpp)
        grep -E '^#include (<.*>|".*\.hpp")' "$file" >>"$unit" || true
        printf 'namespace file_%d {\n#include "%s"\n}\n' "$(cksum <<<"$file" | cut -d' ' -f1)" "$file" >>"$unit"
        ;;
    esac
  done

  for unit in "$work"/tidy/*.cpp; do own_includes "$unit" "${flags[@]}" || true; done >"$work/reached"
  for file in "$@"; do
    # The first only joins the engines' units, and the second poisons what the rest use.
    [[ $file == *.hpp && $file != include/ruin/engines.hpp && $file != */standard_only.hpp ]] || continue
    grep -qxF "$file" "$work/reached" || echo "#include \"$file\"" >>"$work/tidy/other_headers.cpp"
  done
}

check_tidy() {
  local flags includes
  mapfile -t flags <<<"$lint_flags"
  # The unit itself has a new path on each run, so it is known by its text.
  includes=$(own_includes "$1" "${flags[@]}" | grep -vxF "$1")
  unless_passed "clang-tidy ${flags[*]} $(<"$1")" "$includes" \
    clang-tidy --quiet --config-file=.clang-tidy "$1" -- "${flags[@]}" -fno-caret-diagnostics
}
