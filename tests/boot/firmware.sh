#!/bin/sh
# Runs early in each boot of the guest, and does what a Pi's firmware and Raspberry Pi OS would.
set -eu

if [ ! -d /boot/firmware ]; then
    mkdir /boot/firmware
    printf '#dtparam=i2c_arm=on\ndtparam=audio=on\n[cm4]\notg_mode=1\n' >/boot/firmware/config.txt
    echo 'console=serial0,115200 console=tty1 root=/dev/vda rootwait' >/boot/firmware/cmdline.txt
    groupadd --system gpio
    groupadd --system i2c
    cat >/etc/udev/rules.d/99-com.rules <<'TEXT'
SUBSYSTEM=="i2c-dev", GROUP="i2c", MODE="0660"
SUBSYSTEM=="gpio", GROUP="gpio", MODE="0660"
TEXT
    mkdir -p /etc/systemd/journald.conf.d
    printf '[Journal]\nStorage=volatile\n' >/etc/systemd/journald.conf.d/40-rpi-volatile-storage.conf
    useradd --create-home pi
    echo 'pi ALL=(ALL) NOPASSWD: ALL' >/etc/sudoers.d/pi

    # The installer asks this. apt calls /usr/bin/dpkg, and is not deceived.
    cat >/usr/local/bin/dpkg <<'TEXT'
#!/bin/sh
[ "$1" = --print-architecture ] && echo arm64 || exec /usr/bin/dpkg "$@"
TEXT
    chmod +x /usr/local/bin/dpkg

    # In place of the registries. Byte-compiling every module would take longer than all the rest.
    printf '[global]\nno-index = yes\nfind-links = /mnt/share/wheels\ncompile = no\n' >/etc/pip.conf
    cp -r /mnt/share/npm /root/.npm
    printf 'offline = true\nupdate-notifier = false\n' >/root/.npmrc
    udevadm control --reload || true
fi

# As on a Pi, there is a bus only after a boot with this line.
if grep -q '^dtparam=i2c_arm=on' /boot/firmware/config.txt; then bus_on=1; else bus_on=0; fi
insmod /mnt/share/board.ko bus_on=$bus_on

# QEMU forwards one port of the host's loopback to this address, and lets nothing out.
modprobe virtio_net
ip address add 10.0.2.15/24 dev eth0
ip link set eth0 up
