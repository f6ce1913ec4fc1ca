# Part of install.sh: the settings of the Pi itself, and their removal.
# shellcheck shell=bash disable=SC2034,SC2154  # it shares its variables with install.sh

boot=$root/boot/firmware/config.txt
cmdline=$root/boot/firmware/cmdline.txt
modules=$root/etc/modules-load.d/axlegauge.conf
journal=$root/etc/systemd/journald.conf.d/axlegauge.conf
can_unit=$root/etc/systemd/system/axlegauge-can@.service
can_options=$root/etc/default/axlegauge-can
announcement=$root/etc/avahi/services/axlegauge.service
hotspot=$root/etc/NetworkManager/system-connections/axlegauge.nmconnection

begin="# Start of axlegauge's settings. Its installer rewrites them; put your own below them."
end="# End of axlegauge's settings."
console_note="# Taken out of cmdline.txt: "
serial_console='console=(serial0|ttyAMA0|ttyS0)(,\S*)?'

# Prints our part of config.txt. $1 is the console that was taken off the serial port, if any.
firmware_settings() {
    # [all] ends any section that is for one model only. The bus has two lines, because
    # raspi-config replaces the whole of a line that begins as the first does.
    printf '%s\n' "$begin" '[all]' dtparam=i2c_arm=on dtparam=i2c_arm_baudrate=400000
    # Up to the Pi 4 the bus's clock is divided from the core's, which falls when the Pi idles.
    # A Pi 3 and a Zero 2 fall to 250 MHz when they are hot too, so they are held there.
    for model in pi3:250 pi02:250 pi4:500; do
        printf '%s\n' "[${model%:*}]" "core_freq=${model#*:}" "core_freq_min=${model#*:}"
        [[ ! $serial_port ]] || echo enable_uart=1
    done
    [[ ! $serial_port ]] || printf '%s\n' '[pi5]' dtparam=uart0=on
    printf '%s\n' '[all]' ${1:+"$console_note$1"} "$end"
}

# Prints config.txt with $1 in place of our part, or at the end. Earlier releases wrote one line.
config_with() {
    new=$1 awk -v begin="$begin" -v end="$end" '
        function place() { if (!placed++ && ENVIRON["new"]) print ENVIRON["new"] }
        { line = $0; sub(/\r$/, "", line) }
        line == begin { held = "" ; inside = 1 }
        inside { held = held $0 "\n"; if (line == end) { inside = 0; place() }; next }
        line != "dtparam=i2c_arm=on,i2c_arm_baudrate=400000"
        END { if (inside) printf "%s", substr(held, index(held, "\n") + 1); place() }' "$boot"
}

console_taken() { sed -n "s/\r$//; s/^$console_note//p" "$boot"; }

# $1 gets the text $2, if that differs. The boot partition is FAT, which has no modes for `put`.
rewrite() {
    [[ $(<"$1") != "$2" ]] || return 0
    reboot=yes
    if [[ $dry ]]; then
        echo "would change $1:"
        diff "$1" - <<<"$2" | grep '^[<>]' || true
    else
        [[ -f $1.before-axlegauge ]] || cp "$1" "$1.before-axlegauge"
        printf '%s\n' "$2" >"$1.new"
        sync "$1.new"
        mv "$1.new" "$1"
        sync "${1%/*}"
    fi
}

set_up_firmware() {
    local console=""
    if [[ ! -f $boot ]]; then # a dry run on another machine
        echo "would add to $boot:"
        firmware_settings ""
        return
    fi
    if sed -n "/^$begin/,/^$end/p" "$boot" | grep -q ^enable_uart=1; then serial_port=yes; fi
    [[ ! $serial_port ]] || console=$(grep -oE "$serial_console" "$cmdline" | xargs || true)
    rewrite "$boot" "$(config_with "$(firmware_settings "${console:-$(console_taken)}")")"
    # The console would answer a receiver's sentences, and keep the port from the service.
    [[ ! $console ]] || rewrite "$cmdline" "$(sed -E "s/$serial_console *//g; s/ +$//" "$cmdline")"
}

set_up_bus() {
    echo i2c-dev | put 644 "$modules"
    system modprobe i2c-dev || true # after an upgrade of the kernel, only a reboot can load it
}

# Raspberry Pi OS may keep the log in memory, and a power cut would take the clues with it.
set_up_journal() {
    printf '[Journal]\nStorage=persistent\nSystemMaxUse=100M\n' | put 644 "$journal"
}

set_up_can() {
    [[ $can_rate || -f $can_options ]] || return 0
    put 644 "$can_unit" <"$clone/systemd/axlegauge-can@.service"
    system systemctl daemon-reload
    [[ $can_rate ]] || return 0
    forget_can_interface
    echo "BIT_RATE=$can_rate" | put 644 "$can_options"
    system systemctl enable --quiet "axlegauge-can@$can_interface"
    if [[ -e $root/sys/class/net/$can_interface ]]; then
        system systemctl restart "axlegauge-can@$can_interface" ||
            unfinished="$can_interface stays down: it cannot listen only, or not at $can_rate bit/s. See: journalctl -u axlegauge-can@$can_interface"
    else
        echo "There is no $can_interface now. It is brought up, listen-only, whenever it appears."
    fi
}

forget_can_interface() {
    for link in "$root"/etc/systemd/system/*.device.wants/axlegauge-can@*.service; do
        [[ ! -L $link ]] || system systemctl disable --quiet --now "${link##*/}"
    done
}

set_up_mdns() {
    put 644 "$announcement" <<TEXT
<?xml version="1.0" standalone="no"?>
<!DOCTYPE service-group SYSTEM "avahi-service.dtd">
<service-group>
  <name replace-wildcards="yes">axlegauge on %h</name>
  <service><type>_$scheme._tcp</type><port>$port</port></service>
</service-group>
TEXT
    system systemctl enable --now avahi-daemon
}

# In a file, because a key on nmcli's command line could be read by any user.
set_up_hotspot() {
    [[ $country ]] || return 0
    system raspi-config nonint do_wifi_country "$country"
    [[ ! -f $hotspot ]] || return 0
    wifi_key=$(od -An -N8 -tx1 /dev/urandom | tr -d ' ')
    put 600 "$hotspot" <<TEXT
[connection]
id=axlegauge
type=wifi
interface-name=wlan0
autoconnect-priority=100

[wifi]
mode=ap
band=bg
ssid=$name

[wifi-security]
key-mgmt=wpa-psk
proto=rsn
pairwise=ccmp
group=ccmp
psk=$wifi_key

[ipv4]
method=shared
address1=10.42.0.1/24

[ipv6]
method=disabled
TEXT
    reboot=yes # bringing it up now would cut off an installer that runs over Wi-Fi
}

restore_machine() {
    local console
    forget_can_interface
    [[ ! -f $hotspot ]] || reboot=yes # it stays up until then, for an uninstall that runs over it
    run rm -f "$modules" "$journal" "$can_unit" "$can_options" "$announcement" "$hotspot"
    [[ -f $boot ]] || return 0
    console=$(console_taken)
    if [[ $console ]] && ! grep -qE "$serial_console" "$cmdline"; then
        rewrite "$cmdline" "$console $(<"$cmdline")"
    fi
    rewrite "$boot" "$(config_with "")"
}
