# shellcheck shell=bash disable=SC2034
# Shared by the scripts beside it. Nothing here writes to standard output or reads standard input.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build_root=${RUIN_BUILD_DIR:-$root/build}
jobs=${RUIN_JOBS:-$(getconf _NPROCESSORS_ONLN)}

# CMake reads the launcher from the environment. With paths taken from the root, two clones share their objects, and
# the sloppiness is what ccache asks for to cache a precompiled header. No source uses the macros of date and time.
if command -v ccache >/dev/null; then
  export CMAKE_CXX_COMPILER_LAUNCHER=${CMAKE_CXX_COMPILER_LAUNCHER-ccache}
  export CCACHE_BASEDIR=$root CCACHE_SLOPPINESS=pch_defines,time_macros
fi

# Debian's names.
build_packages=(g++ cmake ninja-build libboost-dev libeigen3-dev libcli11-dev nlohmann-json3-dev libzip-dev libpugixml-dev)

# Installs the packages that are missing. Without apt it leaves the search to CMake.
need_packages() {
  needed=("$@")
  command -v apt-get >/dev/null && command -v dpkg-query >/dev/null || return 0

  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0

  echo "Installing ${missing[*]}" >&2
  ((EUID == 0)) || as_root=(sudo)
  local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
  # One unreachable source fails the update, though the others may have all that is needed.
  "${apt[@]}" update </dev/null >&2 || true
  "${apt[@]}" install -y --no-install-recommends "${missing[@]}" </dev/null >&2 ||
    echo "Could not install them; going on in case they are here by other means." >&2
}

fail_naming_packages() {
  echo "$1 This needs, by their Debian names: ${needed[*]}" >&2
  exit 1
}

# build FOLDER [CMAKE OPTION]...
build() {
  local folder=$1 log line
  shift
  # A folder that was configured with other options may lack parts.
  if [[ ! -f $folder/build.ninja || ! -f $folder/options.txt || $(<"$folder/options.txt") != "$*" ]]; then
    echo "Configuring in $folder" >&2
    if ! log=$(cmake -S "$root" -B "$folder" -G Ninja "$@" 2>&1 </dev/null); then
      echo "$log" >&2
      fail_naming_packages "Configuring failed."
    fi
    echo "$*" >"$folder/options.txt"
  fi
  cmake --build "$folder" --parallel "$jobs" </dev/null |
    while IFS= read -r line; do
      [[ $line == *'no work to do'* || $line == *'Re-checking globbed'* ]] || echo "$line" >&2
    done
}
