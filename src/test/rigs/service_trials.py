#!/usr/bin/python3 -B
"""The package under a real systemd. Usage: booted-systemd service_trials.py stations.py PACKAGE.deb"""

import json
import os
import signal
import subprocess
import sys
import urllib.request
from pathlib import Path
from typing import Any

from stations import wait_for

STATE = Path("/var/lib/ionlines")
SIMULATOR = "source.type = simulator\nsource.sample-rate = 102.4 kS/s\nspectrum.length = 256\nspectrum.averages = 64\n"


def shell(command: str) -> str:
    done = subprocess.run(command, shell=True, capture_output=True, text=True)
    assert done.returncode == 0, f"{command}: {done.stdout}{done.stderr}"
    return done.stdout


def shown(name: str, what: str) -> str:
    return shell(f"systemctl show ionlines@{name} --value --property {what}").strip()


def log(name: str, priority: str) -> str:
    return shell(f"journalctl --sync; journalctl --unit ionlines@{name} --priority {priority} --output cat")


def configure(name: str, text: str) -> None:
    Path(f"/etc/ionlines/{name}.properties").write_text(text)


def override(name: str, setting: str) -> None:
    folder = Path(f"/etc/systemd/system/ionlines@{name}.service.d")
    folder.mkdir()
    (folder / "rig.conf").write_text(f"[Service]\nRestartSec=1\n{setting}\n")
    shell("systemctl daemon-reload")


def health() -> dict[str, Any]:
    try:
        with urllib.request.urlopen("http://127.0.0.1:8080/health") as answer:
            return json.load(answer)
    except OSError:
        return {}


def runs_and_reloads() -> None:
    shell("systemctl enable --now ionlines@example")
    wait_for("a list", lambda: health().get("last_seq"))
    status = Path(f"/proc/{shown('example', 'MainPID')}/status").read_text()
    assert "NoNewPrivs:\t1" in status and "Seccomp:\t2" in status and "Uid:\t0" not in status, status
    shell("echo 'spectrum.averages = 32' >>/etc/ionlines/example.properties; systemctl reload ionlines@example")
    wait_for("the reload", lambda: health()["reloads"] == 1)
    wait_for("the status", lambda: shown("example", "StatusText") == "running, source streaming")


def upgrades() -> None:
    """The station is running, and goes on with its journal."""
    before = health()
    shell("dpkg-deb --raw-extract /rig/*.deb /tmp/next; sed -i 's/^Version: .*/&+1/' /tmp/next/DEBIAN/control")
    shell("dpkg-deb -Znone --build /tmp/next /tmp/next.deb && dpkg --install /tmp/next.deb")
    wait_for("the next run", lambda: (now := health()).get("last_seq") and now["run"] != before["run"])
    shell("systemctl stop ionlines@example")
    assert shown("example", "Result") == "success"
    lists = [json.loads(line) for line in shell(f"ionlines journal export {STATE}/example/journal").splitlines()]
    assert [found["seq"] for found in lists] == list(range(len(lists))) and len({found["run"] for found in lists}) == 2


def logs_by_priority() -> None:
    configure("logged", SIMULATOR)
    override("logged", 'Environment="JAVA_OPTS=-Xmx200m -Xmn300m"')
    shell("systemctl start ionlines@logged")
    configure("logged", SIMULATOR + "spectrum.lenght = 64\n")
    shell("systemctl reload ionlines@logged")
    wait_for("the refusal", lambda: "reload is refused" in log("logged", "info"))
    assert "ERROR The reload is refused" in log("logged", "err"), log("logged", "err")
    warnings = log("logged", "warning")
    assert "[warning][gc" in warnings and "INFO" not in warnings and "<" not in warnings, warnings
    shell("systemctl restart ionlines@logged || true")
    assert "ionlines: /etc/ionlines/logged.properties:5: unknown key" in log("logged", "err")
    shell("systemctl stop ionlines@logged")


def writes_relative_paths() -> None:
    configure("relative", SIMULATOR + "journal.directory = journal\nsnapshot.directory = ~/raw\n")
    shell("systemctl start ionlines@relative")
    wait_for("a list", lambda: list((STATE / "relative/journal").glob("*.journal")))
    by_hand = "setpriv --reuid ionlines --regid ionlines --init-groups ionlines"
    assert shell(f"{by_hand} snapshot /etc/ionlines/relative.properties").startswith(f"{STATE}/relative/raw/list-")
    shell("systemctl stop ionlines@relative")


def restarts() -> None:
    """It does after a live pipe's writer and after a hang, and does not while it waits for a writer."""
    pipe = Path("/run/samples")
    os.mkfifo(pipe)
    configure("piped", f"source.path = {pipe}\nsource.format = ci16\nsource.sample-rate = 1e6\nsource.live = true\n")
    override("piped", "WatchdogSec=3\nTimeoutAbortSec=1")
    shell("systemctl start ionlines@piped; sleep 7")
    assert shown("piped", "NRestarts") == "0" and shown("piped", "SubState") == "running", log("piped", "info")
    pipe.write_bytes(os.urandom(1 << 20))
    wait_for("a restart", lambda: (shown("piped", "NRestarts"), shown("piped", "SubState")) == ("1", "running"), 60)
    assert "its writer has ended" in log("piped", "err")
    os.kill(int(shown("piped", "MainPID")), signal.SIGSTOP)
    wait_for("the watchdog", lambda: (shown("piped", "NRestarts"), shown("piped", "SubState")) == ("2", "running"))


def purges() -> None:
    shell("dpkg --purge ionlines")
    assert not shell("systemctl list-units --state active --no-legend 'ionlines@*'; pgrep java || true")
    assert (STATE / "example/journal/sequence").exists()


if __name__ == "__main__":
    shell("dpkg --install /rig/*.deb")
    failed = []
    for trial in (runs_and_reloads, upgrades, logs_by_priority, writes_relative_paths, restarts, purges):
        try:
            trial()
        except AssertionError as failure:
            failed.append(f"{trial.__name__}: {failure}")
    if failed:
        sys.exit("\n".join([*failed, shell("journalctl --lines 40 --output cat")]))
    print("the service works")
