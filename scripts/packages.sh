# Sourced by the other scripts: the Debian packages that each job needs, and the set-up that they share.
# Everything here talks on standard error, since standard output belongs to the command that follows.

root=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/.." && pwd)

build_packages=(g++ cmake ninja-build libasmjit-dev libxbyak-dev libfmt-dev libcli11-dev nlohmann-json3-dev
                libffi-dev pybind11-dev python3-dev)
test_packages=(gfortran libgtest-dev python3 python3-numpy)
packaging_packages=(git pkgconf dpkg-dev file python3-pip python3-venv python3-setuptools python3-wheel
                    python3-distributed python3-ipython)
bench_packages=(gfortran flang-19 libbenchmark-dev libopenblas-dev python3 time)
lint_packages=(git libbenchmark-dev clang-format-19 clang-tidy-19 flake8 mypy python3-typeshed)

install_packages() {
  if ! command -v dpkg-query >/dev/null; then
    echo "fortvec: not a Debian system; assuming that it has the like of: $*" >&2
    return
  fi
  local missing=() package sudo=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  echo "fortvec: installing ${missing[*]}" >&2
  ((EUID == 0)) || sudo=(sudo)
  "${sudo[@]}" apt-get update -qq >&2 </dev/null
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 </dev/null
}

# configure FOLDER [CMAKE OPTION...]
configure() {
  local folder=$1 generator=()
  shift
  [[ -f $folder/CMakeCache.txt ]] || generator=(-G Ninja)
  cmake -S "$root" -B "$folder" "${generator[@]}" --log-level=WARNING "$@" >&2 </dev/null
}

# build FOLDER [TARGET]. One at a time, so that commands may be started side by side.
build() {
  flock "$1" cmake --build "$1" --parallel "$(nproc)" ${2:+--target "$2"} </dev/null |
    { grep --line-buffered -vE 'no work to do|Re-checking globbed' || true; } >&2
}
