"""A guest in QEMU, under software emulation, with no network but one port of the host's loopback.

Commands go in through QEMU's guest agent, and cables and the reset button through its monitor.
"""

import base64
import json
import socket
import subprocess
import tempfile
import time
from contextlib import ExitStack, closing, contextmanager, suppress
from itertools import count
from pathlib import Path

from boot.image import debian, run, share

from support.patience import PATIENCE_S, wait_for

# Like PATIENCE_S, these only end a test that has failed. Emulation is some ten times slower.
SLOW_S, INSTALL_S = 4 * PATIENCE_S, 20 * PATIENCE_S


class _Channel:
    """A socket on which QEMU's monitor or agent answers lines of JSON."""

    def __init__(self, path):
        self._socket, self._ids, self._unread = _connect(path), count(), b""

    def ask(self, command, seconds=SLOW_S, /, **arguments):
        number = next(self._ids)
        self._socket.settimeout(seconds)
        request = {"execute": command, "arguments": arguments, "id": number}
        self._socket.sendall(json.dumps(request).encode() + b"\n")
        while True:  # past events, and late answers to what was given up
            while b"\n" not in self._unread:
                more = self._socket.recv(1 << 20)
                assert more, "QEMU has ended"
                self._unread += more
            line, self._unread = self._unread.split(b"\n", 1)
            if (answer := json.loads(line)).get("id") == number:
                assert "error" not in answer, answer
                return answer["return"]

    def close(self):
        self._socket.close()


def _connect(path):
    wait_for(path.exists)
    connection = socket.socket(socket.AF_UNIX)
    wait_for(lambda: connection.connect_ex(str(path)) == 0)
    return connection


def new_disk(path, base=None):
    """A disk that begins as a copy of `base`, or of Debian's, and holds only what then changes."""
    base, kind = (base, "qcow2") if base else (debian() / "disk.raw", "raw")
    run("qemu-img", "create", "-q", "-f", "qcow2", "-b", base, "-F", kind, path)
    return path


@contextmanager
def booted(disk):
    """Yields the running guest. Its console is written to a file beside the disk."""
    with ExitStack() as stack:
        sockets = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        with socket.create_server(("127.0.0.1", 0)) as free:
            port = free.getsockname()[1]
        # It ends with this process, even if that is killed.
        command = ["setpriv", "--pdeathsig", "TERM", *_qemu(disk, sockets, port)]
        process = stack.enter_context(subprocess.Popen(command, stdin=subprocess.DEVNULL))
        stack.callback(process.terminate)
        guest = stack.enter_context(closing(Guest(sockets, port)))
        guest.wait_for_boot()
        yield guest
        guest.run("sync")


def _qemu(disk, sockets, port):
    kernel = (
        "root=/dev/vda rw console=ttyS0 quiet net.ifnames=0 "
        "mitigations=off norandmaps init_on_alloc=0 "  # each of these costs emulation dearly
        # A busy host holds the guest up, which must not pass for a fault of its own.
        "tsc=reliable nosoftlockup systemd.default_device_timeout_sec=900"
    )
    options = [
        ("-accel", "tcg"),
        ("-machine", "pc,smbus=off"),  # or the PC's own bus could take the number 1
        ("-cpu", "Nehalem"),  # the least that NumPy's wheels run on
        ("-m", "2048"),
        ("-display", "none"),
        ("-kernel", debian() / "vmlinuz"),
        ("-initrd", debian() / "initrd"),
        ("-append", kernel),
        ("-drive", f"file={disk},if=virtio,cache=unsafe"),
        ("-virtfs", f"local,path={share()},mount_tag=share,security_model=none,readonly=on"),
        ("-nic", f"user,model=virtio,restrict=on,ipv6=off,hostfwd=tcp:127.0.0.1:{port}-:8000"),
        ("-serial", f"file:{disk.with_suffix('.log')}"),
        ("-qmp", f"unix:{sockets}/monitor,server=on,wait=off"),
        ("-chardev", f"socket,id=agent,path={sockets}/agent,server=on,wait=off"),
        ("-device", "virtio-serial"),
        ("-device", "virtserialport,chardev=agent,name=org.qemu.guest_agent.0"),
        ("-device", "virtio-rng"),
        ("-device", "qemu-xhci"),
        # Two CAN controllers on one bus: can0 is the Pi's, and can1 the truck's.
        ("-object", "can-bus,id=truck"),
        *[("-device", "kvaser_pci,canbus=truck")] * 2,
    ]
    return ["qemu-system-x86_64", "-nodefaults", *(str(word) for pair in options for word in pair)]


class Guest:
    def __init__(self, sockets, port):
        self.url, self._sockets = f"http://127.0.0.1:{port}", sockets
        self._monitor, self._agent = _Channel(sockets / "monitor"), _Channel(sockets / "agent")
        self._monitor.ask("qmp_capabilities")

    def attempt(self, script, stdin=b"", seconds=SLOW_S):
        """Run a shell script as root, and return its exit status and its output."""
        fed = {"input-data": base64.b64encode(stdin).decode()} if stdin else {}
        arguments = ["-ec", f"exec 2>&1; export HOME=/root LANG=C.UTF-8\n{script}"]
        started_s = time.monotonic()
        job = self._agent.ask(
            "guest-exec", path="sh", arg=arguments, **fed, **{"capture-output": True}
        )
        while not (state := self._agent.ask("guest-exec-status", **job))["exited"]:
            waited_s = time.monotonic() - started_s
            assert waited_s < seconds, f"it never ended: {script}"
            time.sleep(min(0.1 + waited_s / 10, 2))
        if (took_s := time.monotonic() - started_s) > 5:
            print(f"{took_s:4.0f} s: {script.strip().splitlines()[0]}")  # with -s, a sign of life
        return state.get("exitcode", -1), base64.b64decode(state.get("out-data", "")).decode()

    def run(self, script, stdin=b"", seconds=SLOW_S):
        """Run a shell script that has to succeed, and return its output."""
        status, output = self.attempt(script, stdin, seconds)
        assert status == 0, f"{script}\n{output}"
        return output.strip()

    def wait_for_boot(self):
        def answers():
            with suppress(TimeoutError):
                return self._agent.ask("guest-ping", 3) == {}

        wait_for(answers, SLOW_S)

    def reboot(self):
        self._monitor.ask("set-action", reboot="shutdown", shutdown="pause")
        self.run("systemd-run --quiet --on-active=1 --timer-property=AccuracySec=1 reboot")
        wait_for(lambda: not self._monitor.ask("query-status")["running"], SLOW_S)
        self._monitor.ask("set-action", reboot="reset", shutdown="poweroff")
        self.reset()

    def reset(self):
        """A hard reset, which loses whatever the guest has not handed to its disk."""
        self._monitor.ask("system_reset")
        self._monitor.ask("cont")
        self.wait_for_boot()

    @contextmanager
    def usb_serial_port(self):
        """Plug an FTDI adapter in, and yield the socket that is its far end."""
        address = {"type": "unix", "data": {"path": str(path := self._sockets / "usb")}}
        backend = {"type": "socket", "data": {"addr": address, "server": True, "wait": False}}
        self._monitor.ask("chardev-add", id="usb", backend=backend)
        with _connect(path) as far_end:
            self._monitor.ask("device_add", driver="usb-serial", id="adapter", chardev="usb")
            try:
                yield far_end
            finally:
                self._monitor.ask("device_del", id="adapter")

    def close(self):
        self._monitor.close()
        self._agent.close()
