#!/usr/bin/env bash
# Installs axlegauge on 64-bit Raspberry Pi OS from this clone, upgrades it, or removes it.
set -euo pipefail
umask 022

usage() {
    cat <<'TEXT'
Usage: sudo systemd/install.sh [OPTIONS]

  --wiring FILE      The wiring file. The first install needs one; hardware/ has two.
  --hotspot COUNTRY  Also make a Wi-Fi network of its own. COUNTRY is a code such as DE.
  --tls              Serve https, with a certificate that it signs itself.
  --can [NAME:]RATE  Bring can0, or NAME, up at RATE bit/s, such as 250000. It only listens.
  --serial-port      Switch the header's serial port on, and take the console off it.
  --uninstall        Remove axlegauge. The store, its backups and the settings stay.
  --dry-run          Print every step, and change nothing.
  --root DIR         Put the files under DIR, and only print what would change this system.

Run it again to upgrade. It backs the store up first, and keeps the password and all
that these options have set. If the upgrade fails, the old release goes on.
TEXT
}

fail() { echo "error: $*" >&2; exit 2; }

clone=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
wiring="" country="" tls="" can_interface="" can_rate="" serial_port="" uninstall="" dry="" root=""
while (($#)); do
    case $1 in
        --wiring) wiring=${2:-}; [[ -f $wiring ]] || fail "--wiring needs a file."; shift ;;
        --hotspot) country=${2:-}; [[ $country =~ ^[A-Z]{2}$ ]] || fail "--hotspot needs a country's code, such as DE."; shift ;;
        --can)
            [[ ${2:-} =~ ^(([a-z][a-z0-9]{0,14}):)?([1-9][0-9]{4,5}|1000000)$ ]] ||
                fail "--can needs a rate from 10000 to 1000000 bit/s, such as 250000 or can1:500000."
            can_interface=${BASH_REMATCH[2]:-can0} can_rate=${BASH_REMATCH[3]}
            shift ;;
        --root) [[ -d ${2:-} ]] || fail "--root needs a folder."; root=$(cd "$2" && pwd); shift ;;
        --tls) tls=yes ;;
        --serial-port) serial_port=yes ;;
        --uninstall) uninstall=yes ;;
        --dry-run) dry=yes ;;
        -h | --help) usage; exit ;;
        *) fail "$1 is not an option. See --help." ;;
    esac
    shift
done

programs=$root/opt/axlegauge
launcher=$root/usr/local/bin/axlegauge
unit=$root/etc/systemd/system/axlegauge.service
data=$root/var/lib/axlegauge
backups=$root/var/backups/axlegauge
settings=$root/etc/axlegauge
options=$root/etc/default/axlegauge
# All that the service is started from, apart from the store. A failed upgrade puts these back.
switched=("$programs/current" "$unit" "$settings" "$options")
name=$(uname -n)
name=${name%%.*}
# shellcheck source=systemd/machine.sh
source "$clone/systemd/machine.sh"

# `run` is for the files under the root, and `system` for what changes the running machine.
run() { if [[ $dry ]]; then echo "would run: $*"; else "$@"; fi; }
system() { if [[ $dry || $root ]]; then echo "would run: $*"; else "$@"; fi; }

# Standard input becomes that file with that mode, whole or not at all.
put() {
    if [[ $dry ]]; then
        cat >/dev/null
        echo "would write: $2"
    else
        install -D -m "$1" /dev/stdin "$2.new"
        sync "$2.new"
        mv "$2.new" "$2"
    fi
}

check() {
    if [[ ! $dry && ! $root ]]; then
        ((EUID == 0)) || fail "Run it with sudo."
        [[ $(dpkg --print-architecture) == arm64 ]] || fail "It needs 64-bit Raspberry Pi OS."
    fi
    [[ $dry || -f $boot ]] || fail "There is no $boot. It needs Raspberry Pi OS Bookworm or later."
    [[ $dry || ! $serial_port || -f $cmdline ]] || fail "There is no $cmdline to take the console out of."
    if [[ $uninstall ]]; then
        [[ ! $wiring$country$tls$can_rate$serial_port ]] || fail "--uninstall sets nothing up. Give it alone."
    elif [[ ! $wiring && ! -f $settings/wiring.toml ]]; then
        fail "Name the wiring: --wiring hardware/four-channel.toml, or your own file."
    fi
    if [[ ! $dry ]]; then
        exec 9<"${boot%/*}"
        flock --nonblock 9 || fail "Another installer is running."
    fi
}

# Beside the release that is running, which a failure here leaves as it is.
build() {
    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
    system "${apt[@]}" update
    system "${apt[@]}" install -y python3-venv python3-dev gcc avahi-daemon i2c-tools iproute2 openssl
    run mkdir -p "$programs"
    run python3 -m venv "$release"
    # From a copy, so that the build leaves no files of root's in the clone.
    run mkdir -p "$release/source" "$release/scratch"
    if [[ ! $dry ]]; then
        tar -C "$clone" --exclude='./.*' --exclude=./build --exclude='*.so' -cf - . |
            tar -C "$release/source" --no-same-owner -xf -
    fi
    # /tmp may be in memory, and too small. dev.txt pins what run.txt does, and gpiod too.
    TMPDIR=$release/scratch run "$release/bin/pip" install --quiet \
        --constraint "$clone/requirements/dev.txt" "$release/source[pi,speed]" ||
        fail "pip could not install the new release, so nothing was changed."
    run rm -rf "$release/source" "$release/scratch"
    run "$release/bin/axlegauge" --version
    system sync # or a power cut could leave the service with empty files
}

set_up_user() {
    for group in i2c gpio dialout; do system groupadd --system --force "$group"; done
    id axlegauge >/dev/null 2>&1 ||
        system useradd --system --user-group --home-dir /var/lib/axlegauge --shell /usr/sbin/nologin axlegauge
    run install -d -m 750 "$data"
    system chown axlegauge:axlegauge "$data"
}

set_up_settings() {
    if [[ $wiring && ! $wiring -ef $settings/wiring.toml ]]; then
        [[ ! -f $settings/wiring.toml ]] || run cp --backup=numbered "$settings/wiring.toml" "$settings/wiring.toml.old"
        put 644 "$settings/wiring.toml" <"$wiring"
    fi
    [[ -f $options ]] || put 644 "$options" <<'TEXT'
# More options for `axlegauge serve`, such as --allow-host NAME.
OPTIONS=""
TEXT
    if [[ $tls && ! -f $settings/key.pem ]]; then
        # 825 days is the longest that an iPad accepts.
        run openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 825 \
            -subj "/CN=$name.local" -addext "subjectAltName=DNS:$name.local,IP:10.42.0.1" \
            -addext extendedKeyUsage=serverAuth -keyout "$settings/key.pem" -out "$settings/cert.pem"
        run chmod 640 "$settings/key.pem"
        system chgrp axlegauge "$settings/key.pem"
    fi
    if [[ $tls ]] && ! grep -qse '^OPTIONS=.*--tls-cert' "$options"; then
        run sed -i 's|^OPTIONS="|&--tls-cert /etc/axlegauge/cert.pem --tls-key /etc/axlegauge/key.pem |' "$options"
    fi
    scheme=http
    if [[ $tls ]] || grep -qse '^OPTIONS=.*--tls-cert' "$options"; then scheme=https; fi
    port=$(grep -sPo '^OPTIONS=.*--port[ =]\K\d+' "$options" || echo 8000)
}

# With the service stopped, so that the copy lacks nothing if it has to take the store's place.
back_up() {
    [[ -f $data/axlegauge.sqlite ]] || return 0
    run install -d -m 700 "$backups"
    run "$release/bin/axlegauge" backup --data "$data" "$backups/before-${release##*/}" ||
        fail "The store could not be backed up, so nothing was upgraded."
    backup=$backups/before-${release##*/}
}

has_bus() {
    local number
    number=$(grep -sPo '^\s*i2c_bus\s*=\s*\K\d+' "$settings/wiring.toml" || echo 1)
    [[ -e $root/dev/i2c-$number ]]
}

# It has started if it says so, and is still the same process ten seconds later.
start() {
    local first show=(systemctl show --property "InvocationID,SubState" axlegauge)
    system systemctl restart axlegauge && first=$(system "${show[@]}") && system sleep 10 &&
        system systemctl is-active --quiet axlegauge && [[ $(system "${show[@]}") == "$first" ]]
}

switch() {
    local was_running=""
    if [[ $previous && ! $dry ]]; then
        for path in "${switched[@]}"; do
            [[ ! -e $path ]] || { mkdir -p "$release/undo${path%/*}" && cp -a "$path" "$release/undo$path"; }
        done
        undo=$release/undo
    fi
    set_up_settings
    if [[ $previous ]]; then
        if system systemctl is-active --quiet axlegauge; then was_running=yes; fi
        [[ ! -f $unit ]] || system systemctl stop axlegauge
    fi
    back_up
    put 644 "$unit" <"$clone/systemd/axlegauge.service"
    run ln -sfn "${release##*/}" "$programs/current"
    system systemctl daemon-reload
    system systemctl enable --quiet axlegauge
    if [[ ! $was_running ]] && ! has_bus; then
        reboot=yes # with no bus yet it could not start
    elif start; then
        running=yes
    else
        system journalctl --unit axlegauge --lines 12 --no-pager --output cat >&2
        [[ ! $previous ]] || fail "The new release did not start. The lines above say why."
        unfinished="It is installed, but did not start. See: journalctl -u axlegauge"
    fi
    undo=""
    run rm -rf "$release/undo"
}

# The new release may have given the store a format that the old one refuses, so the backup takes
# its place. The swap is by renames within one folder, and what is swapped out is kept.
restore_store() {
    local failed=$data/failed-${release##*/} restored=$data/axlegauge.sqlite.restored
    mv "$backup/axlegauge.sqlite" "$restored" && chown --reference "$data" "$restored" &&
        chmod 640 "$restored" && sync "$restored" && mkdir "$failed" || return
    for file in "$data"/axlegauge.sqlite{-wal,-shm,}; do
        [[ ! -e $file ]] || mv "$file" "$failed" || return
    done
    mv "$restored" "$data/axlegauge.sqlite" && sync "$data" || return
    rmdir "$backup"
    mv "$failed" "$backups"
    echo "The store is as it was. What the new release made of it is in $backups/${failed##*/}"
}

roll_back() {
    if [[ $programs/current -ef $release ]]; then
        system systemctl stop axlegauge
        [[ ! $backup ]] || restore_store || echo "error: The store could not be put back from $backup." >&2
    fi
    for path in "${switched[@]}"; do
        [[ ! -e $undo$path && ! -L $undo$path ]] || { rm -rf "$path" && cp -a "$undo$path" "$path"; }
    done
    system sync
    system systemctl daemon-reload
    if system systemctl start axlegauge; then
        echo "The old release is running, with its old settings."
    else
        echo "The old release is back, but does not start either. See: journalctl -u axlegauge"
    fi
}

# Runs however the installer ends: also at Ctrl-C, or when its ssh connection is lost.
tidy_up() {
    set +e
    trap '' HUP INT TERM PIPE
    [[ ! $undo ]] || roll_back >&2
    [[ $programs/current -ef $release ]] || rm -rf "$release"
}

finish() {
    local address=$scheme://$name.local:$port
    run mkdir -p "${launcher%/*}"
    run ln -sfn /opt/axlegauge/current/bin/axlegauge "$launcher"
    for old in "$programs"/release-*; do
        [[ ! -d $old || $old == "$release" || ${old##*/} == "$previous" ]] || run rm -rf "$old"
    done
    [[ -f $data/access.json ]] || run "$release/bin/axlegauge" password --data "$data" --url "$address"
    if [[ $wifi_key && ! $dry ]]; then
        echo "Wi-Fi network: $name, key: $wifi_key. On it the address is also $scheme://10.42.0.1:$port"
    fi
    system sync
    [[ ! $unfinished ]] || fail "$unfinished"
    if [[ $dry ]]; then
        echo "Nothing was changed."
    elif [[ ! $running ]]; then
        echo "Installed. Reboot now; it will then be at $address"
    else
        echo "Installed, and running at $address"
        [[ ! $reboot ]] || echo "Reboot when you can: the Pi's new settings take effect only then."
    fi
}

install_or_upgrade() {
    release=$programs/release-$(date -u +%Y%m%dT%H%M%SZ)-$$
    previous=$(readlink "$programs/current" || true)
    [[ $dry ]] || trap tidy_up EXIT
    build
    set_up_user
    set_up_bus
    switch
    set_up_firmware
    set_up_journal
    set_up_can
    set_up_mdns
    set_up_hotspot
    finish
}

# The user stays, because it owns the store, and its number must not pass to another.
remove() {
    [[ ! -f $unit ]] || system systemctl disable --quiet --now axlegauge
    restore_machine
    run rm -rf "$unit" "$launcher" "$programs" "$root/var/cache/axlegauge"
    system systemctl daemon-reload
    if [[ $dry ]]; then
        echo "Nothing was changed."
    else
        echo "Uninstalled. The store stays in $data, its backups in $backups, and the wiring in $settings."
        [[ ! $reboot ]] || echo "Reboot to give the Pi its own settings back."
    fi
}

main() {
    reboot="" running="" unfinished="" wifi_key="" undo="" backup=""
    check
    if [[ $uninstall ]]; then remove; else install_or_upgrade; fi
}

# A test reads this file in, to make a step of `system` fail.
[[ ${BASH_SOURCE[0]} != "$0" ]] || main
