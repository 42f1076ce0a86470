# Sourced from the repository's root. `install_tools` puts on PATH whatever the tests need and the machine lacks.
# It uses apt as root or through sudo. Without either, it unpacks the same Debian packages under target/tools.

# A command, and the Debian package that has it.
NEEDED_TOOLS=(
    cc:gcc
    c++:g++
    make:make
    objdump:binutils
    git:git
    curl:curl
    python3:python3
    verilator:verilator
    iverilog:iverilog
    yosys:yosys
    nextpnr-ice40:nextpnr-ice40
    icepack:fpga-icestorm
    vcd2fst:gtkwave
    tshark:tshark
    parallel:parallel
    sta:opensta
    riscv64-unknown-elf-gcc:gcc-riscv64-unknown-elf
)

TOOLS_DIR=$PWD/target/tools

has() {
    command -v "$1" >/dev/null
}

missing_packages() {
    local entry
    for entry in "${NEEDED_TOOLS[@]}"; do
        has "${entry%%:*}" || echo "${entry#*:}"
    done
    [[ -x $TOOLS_DIR/venv/bin/pip ]] || python3 -c 'import ensurepip' 2>/dev/null || echo python3-venv
    # cocotb embeds the interpreter, which Debian's own Python keeps in a separate package.
    [[ $(command -v python3) != /usr/bin/* ]] || has python3-config || echo python3-dev
}

install_system_wide() {
    local as_root=(env DEBIAN_FRONTEND=noninteractive)
    ((EUID == 0)) || as_root=(sudo "${as_root[@]}")
    "${as_root[@]}" apt-get update -qq && "${as_root[@]}" apt-get install -qq -y --no-install-recommends "$@" >/dev/null
}

unpack_packages() {
    local state=$TOOLS_DIR/apt archive
    local apt=(apt-get -qq -o Debug::NoLocking=1 -o "Dir::State::Lists=$state/lists" -o "Dir::Cache=$state")
    mkdir -p "$state/lists/partial" "$state/archives/partial" "$TOOLS_DIR/root" &&
        "${apt[@]}" update &&
        "${apt[@]}" install -y --no-install-recommends --download-only "$@" || return
    for archive in "$state"/archives/*.deb; do
        dpkg-deb --extract "$archive" "$TOOLS_DIR/root" || return
    done
    rm -rf "$state"
    configure_unpacked
}

# Does for unpacked packages what their install scripts, or their place under /usr, would have done.
configure_unpacked() {
    local usr=$TOOLS_DIR/root/usr backends
    mkdir -p "$TOOLS_DIR/bin"
    if [[ -e $usr/bin/gcc ]]; then ln -sf "$usr/bin/gcc" "$TOOLS_DIR/bin/cc"; fi
    if [[ -e $usr/bin/g++ ]]; then ln -sf "$usr/bin/g++" "$TOOLS_DIR/bin/c++"; fi
    if [[ -e $usr/bin/verilator ]]; then ln -sf "$usr"/bin/verilator* "$usr/share/verilator/bin/"; fi
    if [[ -e $usr/bin/iverilog ]]; then
        backends=$(echo "$usr"/lib/*/ivl)
        printf '#!/usr/bin/env bash\nexec %q -B %q "$@"\n' "$usr/bin/iverilog" "$backends" >"$TOOLS_DIR/bin/iverilog"
        printf '#!/usr/bin/env bash\nexec %q -M %q "$@"\n' "$usr/bin/vvp" "$backends" >"$TOOLS_DIR/bin/vvp"
        chmod +x "$TOOLS_DIR"/bin/{iverilog,vvp}
    fi
}

use_unpacked() {
    local root=$TOOLS_DIR/root machine
    [[ -d $root ]] || return 0
    machine=$(uname -m)-linux-gnu
    export PATH=$TOOLS_DIR/bin:$root/usr/bin:$PATH
    export LD_LIBRARY_PATH=$root/usr/lib/$machine:$root/lib/$machine:$root/usr/lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
    if [[ -d $root/usr/share/verilator ]]; then export VERILATOR_ROOT=$root/usr/share/verilator; fi
    if [[ -d $root/usr/share/wireshark ]]; then export WIRESHARK_DATA_DIR=$root/usr/share/wireshark; fi
}

install_packages() {
    local packages
    use_unpacked
    mapfile -t packages < <(missing_packages)
    ((${#packages[@]})) || return 0
    if ! has apt-get; then
        echo "error: install your system's equivalents of these Debian packages: ${packages[*]}" >&2
        return 1
    fi
    echo "Installing ${packages[*]}"
    if ((EUID == 0)) || sudo -n true 2>/dev/null || { [[ -t 0 ]] && has sudo && sudo -v; }; then
        install_system_wide ca-certificates "${packages[@]}"
    else
        unpack_packages "${packages[@]}" && use_unpacked
    fi
}

install_rust() {
    has cargo || export PATH=${CARGO_HOME:-$HOME/.cargo}/bin:$PATH
    if ! has cargo; then
        echo "Installing Rust"
        curl --proto '=https' -sSf https://sh.rustup.rs | sh -s -- -y --no-modify-path --profile minimal || return
    fi
    { cargo fmt --version && cargo clippy --version; } >/dev/null 2>&1 || rustup component add rustfmt clippy
}

install_python_packages() {
    local venv=$TOOLS_DIR/venv
    if ! cmp -s tests/requirements.txt "$venv/requirements.txt"; then
        echo "Installing the Python packages of tests/requirements.txt"
        # An unpacked python3-venv lies where the system's Python does not look for it, but its pip runs from the wheel.
        python3 -m venv "$venv" >/dev/null 2>&1 || {
            python3 -m venv --without-pip "$venv" &&
                "$venv/bin/python" "$(echo "$TOOLS_DIR"/root/usr/share/python-wheels/pip-*.whl)/pip" install -q pip
        } || return
        "$venv/bin/python" -m pip install -q --disable-pip-version-check -r tests/requirements.txt &&
            cp tests/requirements.txt "$venv/" || return
    fi
    export PATH=$venv/bin:$PATH
}

install_tools() {
    install_packages && install_rust && install_python_packages
}
