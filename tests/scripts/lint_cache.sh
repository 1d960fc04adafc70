#!/usr/bin/env bash
# The lint's cache skips a check only if it has passed with the same content, includes, command and tools.
set -euo pipefail
# shellcheck source=scripts/lint.d/cache.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../scripts/lint.d/cache.sh"

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$work"/{clone/{first,second},system}
cd "$work/clone"
lint_cache=$work/cache
echo '#include <inner.hpp>' >outer.hpp
echo 1 | tee second/inner.hpp settings "$work/system/vector" >unrelated.hpp

check() {
  touch "$work/ran"
  eval "${during:-true}"
}

# expect OUTCOME REASON
expect() {
  local outcome=passed
  rm -f "$work/ran"
  open_cache "$work/system" settings
  unless_passed "${command:-one}" "$(own_includes outer.hpp -Ifirst -Isecond)" check || outcome=failed
  [[ -f $work/ran ]] || outcome=skipped
  [[ $outcome == "$1" ]] || { echo "The check $outcome, but should have $1: $2" >&2 && exit 1; }
}

during=false expect failed "it fails"
during=false expect failed "a failure is not stored"
expect passed "it has not passed yet"
expect skipped "nothing has changed"
echo 2 >unrelated.hpp && expect skipped "it does not read that file"
cp -r . ../other && cd ../other && expect skipped "another clone has the same files"
echo >>outer.hpp && expect passed "the file has changed"
echo 2 >second/inner.hpp && expect passed "an include has changed"
echo 2 >first/inner.hpp && expect passed "a new file is included in place of the old one"
command=two expect passed "the command differs"
echo 2 >settings && expect passed "the settings have changed"
echo 22 >"$work/system/vector" && expect passed "a header of the system has changed"

echo 3 >first/inner.hpp && during="echo 4 >first/inner.hpp" expect passed "an include has changed"
echo 3 >first/inner.hpp && expect passed "it changed under the last check"

echo '#error' >outer.hpp
expect passed "its includes cannot be listed"
expect passed "they still cannot"
