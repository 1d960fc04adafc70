# shellcheck shell=bash
# Remembers the checks that have passed on this machine, so that scripts/lint can skip them. A check is known by the
# hash of its command, of every file of ours that it reads, and of the tools and the system's headers. Only a pass is
# stored, so a failure is reported each time. Paths are taken from the root, so clones share what has passed.

lint_cache=${RUIN_LINT_CACHE:-${XDG_CACHE_HOME:-${HOME:-/nonexistent}/.cache}/ruin/lint}

# open_cache FILE_OR_FOLDER...: these are the tools, their settings and the system's headers. Reading them all would
# take too long, so those outside the project are known by their sizes and times, as they are to a build.
open_cache() {
  local path
  lint_tools=$(
    for path in "$@"; do
      if [[ $path == /* ]]; then
        find -L "$path" -type f -printf '%p %s %T@\n' 2>/dev/null || true
      else
        sha256sum "$path"
      fi
    done | sort | sha256sum
  )
  # With no cache, everything is checked.
  if mkdir -p "$lint_cache" 2>/dev/null; then
    find "$lint_cache" -maxdepth 1 -name '*.passed' -mtime +30 -delete
  fi
  export lint_tools
}

# own_includes FILE FLAG...: the file and all of ours that it includes, one a line. They are looked up anew on each
# run, since a new file can take the place of one that was included before.
own_includes() {
  local rule file
  rule=$(g++ "${@:2}" -MM -MG -nostdinc -x c++ "$1" 2>/dev/null) || return 1
  for file in ${rule#*:}; do
    [[ ! -f $file ]] || echo "$file"
  done
}

# check_key WHAT FILES: WHAT names the check, and FILES has one path a line.
check_key() {
  { echo "$lint_tools $1" && xargs -d '\n' sha256sum <<<"$2"; } | sha256sum | cut -c1-64
}

# unless_passed WHAT FILES COMMAND...: with no FILES the command always runs.
unless_passed() {
  local what=$1 files=$2 key
  shift 2
  [[ -n $files ]] || { "$@"; return; }
  key=$(check_key "$what" "$files")
  if [[ ! -f $lint_cache/$key.passed ]]; then
    "$@" || return
    # A file that changed while the check ran has not been checked.
    [[ $key == "$(check_key "$what" "$files")" ]] || return 0
  fi
  touch "$lint_cache/$key.passed" 2>/dev/null || true
}
