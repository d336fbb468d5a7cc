# shellcheck shell=bash
# Sourced by the other scripts. `prepare_environment LOCK_FILE` makes $venv ready for use.

root=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/.." && pwd)
venv=$root/.venv

say() { printf 'firefibre: %s\n' "$*" >&2; }
die() { say "$*"; exit 1; }

# Runs the interpreter, because a pyenv shim can exist and fail. Forms compile against Python.h.
is_usable_python() {
    "$1" -c '
import ensurepip, os, sys, sysconfig
has_headers = os.path.exists(os.path.join(sysconfig.get_path("include"), "Python.h"))
sys.exit(sys.version_info < (3, 12) or not has_headers)' >/dev/null 2>&1
}

python_from_uv() {
    local uv=uv
    if ! command -v uv >/dev/null; then
        local scratch
        scratch=$(mktemp -d)
        # shellcheck disable=SC2064  # the name is local, so expand it now
        trap "rm -rf '$scratch'" EXIT
        python3 -m pip install --quiet --target "$scratch" uv >&2 || return 1
        uv=$scratch/bin/uv
    fi
    "$uv" python install --no-bin 3.12 >&2 && "$uv" python find --no-project --managed-python 3.12
}

find_python() {
    local candidate
    while IFS= read -r candidate; do
        if is_usable_python "$candidate"; then
            printf '%s\n' "$candidate"
            return
        fi
    done < <(
        type -ap python3.12 python3.13 python3.14 python3 python
        printf '%s\n' "${PYENV_ROOT:-${HOME:-}/.pyenv}"/versions/3.*/bin/python3
    )
    python_from_uv
}

install_system_packages() {
    local missing=() known pair
    known=$(PATH=$PATH:/sbin:/usr/sbin ldconfig -p 2>/dev/null) || true
    # gmsh's wheel links these even when it opens no window.
    for pair in libGLU.so.1:libglu1-mesa libGL.so.1:libgl1 libXcursor.so.1:libxcursor1 \
        libXinerama.so.1:libxinerama1 libXft.so.2:libxft2 libgomp.so.1:libgomp1; do
        [[ $known == *"${pair%:*}"* ]] ||
            "$venv/bin/python" -c "import ctypes; ctypes.CDLL('${pair%:*}')" 2>/dev/null ||
            missing+=("${pair#*:}")
    done
    command -v gcc >/dev/null || command -v cc >/dev/null || missing+=(gcc libc6-dev)
    ((${#missing[@]})) || return 0
    if ((EUID == 0)) && command -v apt-get >/dev/null; then
        say "installing ${missing[*]}"
        apt-get update -qq >&2 &&
            DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 &&
            return
    fi
    die "system packages are missing. Install them with: sudo apt-get install ${missing[*]}"
}

create_venv() {
    # The marker outlives an interrupted install, whose half-written packages cannot be trusted.
    if [[ -e $venv/unfinished ]]; then
        rm -rf "$venv"
    elif [[ -d $venv ]]; then
        is_usable_python "$venv/bin/python" && return
        [[ -z $(ls -A "$venv") ]] || die "$venv has no working Python 3.12 or later. Remove it and run again."
    fi
    local python
    python=$(find_python) || die "found no Python 3.12 or later with venv and headers. Install one, or uv."
    mkdir -p "$venv"
    touch "$venv/unfinished"
    "$python" -m venv "$venv" >&2
}

install_packages() {
    local pip=("$venv/bin/python" -m pip --quiet --disable-pip-version-check install --no-deps)
    touch "$venv/unfinished"
    "${pip[@]}" --require-hashes --requirement "$1" >&2 || die "could not install the packages in $1"
    "${pip[@]}" --no-build-isolation --editable "$root" >&2 || die "could not install firefibre into $venv"
    "$venv/bin/python" -m compileall -q "$root/src" >&2
    rm "$venv/unfinished"
}

prepare_environment() {
    local lock=$root/$1 stamp=$venv/$1.installed wanted
    wanted="$root $(cat "$lock" "$root/pyproject.toml" | cksum)"
    is_ready() { [[ ! -e $venv/unfinished && -x $venv/bin/python && -f $stamp && $(<"$stamp") == "$wanted" ]]; }
    is_ready && return
    [[ $(uname -sm) == "Linux x86_64" ]] || die "this script needs Linux on x86-64. See docs/install.md."
    [[ -w $root ]] || die "cannot write to $root, where .venv belongs"
    (
        flock 9 || say "cannot lock $root/.venv.lock; start no second run until this one is set up"
        is_ready && exit
        say "setting up $venv; this takes a minute or two, once"
        create_venv
        install_system_packages
        install_packages "$lock"
        printf '%s\n' "$wanted" >"$stamp"
    ) 9>"$root/.venv.lock"
}
