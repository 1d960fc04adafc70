# shellcheck shell=bash
# The checks of scripts/lint on how the tree is laid out. They take no time, so they are not cached.

# A file may include from its own folder and from those before it. A folder's detail/ counts as part of it.
library_folders=(core detail/vector detail/panels detail/numerics detail/special laws dependence arrivals models
  asymptotics simulation solver second_order fit analysis engines)
program_folders=(support input command_line model output)

# check_direction TOP OPENING "FOLDER..." FILE...: of the files under TOP, whose own includes start with OPENING.
check_direction() {
  awk -v top="$1/" -v opening="#include $2" -v order="$3" '
    function rank(path, parts, depth) {
      depth = split(path, parts, "/")
      if (depth == 1) return count + 1
      return place[parts[1] == "detail" ? "detail/" parts[2] : parts[1]]
    }
    function fault(text) { print FILENAME ":" FNR ": " text; failed = 1 }
    BEGIN { count = split(order, names); for (i = 1; i <= count; ++i) place[names[i]] = i }
    index(FILENAME, top) != 1 { next }
    FNR == 1 { own = rank(substr(FILENAME, length(top) + 1)); if (!own) fault("its folder is not in scripts/lint.d") }
    /^#include "/ && index($0, opening) != 1 { fault("write the include as <ruin/...>") }
    index($0, opening) == 1 && rank(substr($0, length(opening) + 1)) > own { fault($2 " comes later in: " order) }
    END { exit failed }' "${@:4}" >&2
}

check_library_direction() { check_direction include/ruin '<ruin/' "${library_folders[*]}" "$@"; }
check_program_direction() { check_direction examples/ruin-capital '"' "${program_folders[*]}" "$@"; }

check_lengths() {
  awk 'FNR == 401 { print FILENAME ": over 400 lines"; failed = 1 } END { exit failed }' "$@" >&2
}

# The tests link the compiled engines, so they would not notice a definition that header-only use lacks.
check_header_only() {
  local missing
  missing=$(comm -23 <(own_includes include/ruin/engines.hpp -Iinclude | grep -v /engines | sort -u) \
    <(own_includes include/ruin/ruin.hpp -Iinclude | sort -u))
  [[ -z $missing ]] || { echo "The engines include these, and <ruin/ruin.hpp> does not: $missing" >&2 && return 1; }
}
