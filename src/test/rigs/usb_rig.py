"""Runs a command with one emulated USB device plugged in.

    umockdev-wrapper /usr/bin/python3 usb_rig.py DEVICE [SETTING=NUMBER...] -- COMMAND...

DEVICE is hackrf, hackrf-lossy, ft232h:TERMINAL (the emulated core's), ft232h-new or ft232h-flood:CLOCK_HZ. The setting
deny=1 takes the permission away, and taken=KIB says how much of usbfs's memory other processes hold.
Standard input takes unplug, replug, term and hup (signals to the command), and the device's own words.
"""

import os
import signal
import subprocess
import sys
import threading

from ft232h import FloodingFt232h, Ft232h, NewFt232h
from hackrf import HackRf
from usbfs import NODE, SYSFS, UMockdev, UsbDevice, new_testbed, report


def make_device(name: str) -> UsbDevice:
    kind, _, detail = name.partition(":")
    if kind == "ft232h":
        return Ft232h(detail)
    if kind == "ft232h-new":
        return NewFt232h()
    if kind == "ft232h-flood":
        return FloodingFt232h(int(detail))
    return HackRf(lossy={"hackrf": False, "hackrf-lossy": True}[kind])


def obey(testbed: UMockdev.Testbed, device: UsbDevice, child: subprocess.Popen) -> None:
    for line in open(0, buffering=1):
        word, _, number = line.strip().partition(" ")
        with device.lock:
            if word == "unplug":
                device.unplug()
                testbed.uevent(SYSFS, "remove")
                testbed.remove_device(SYSFS)
            elif word == "replug":
                device.gone = False
                device.done.clear()
                device.power_on()
                testbed.add_from_string(device.description())
            elif word == "term":
                child.terminate()
            elif word == "hup":
                child.send_signal(signal.SIGHUP)
            else:
                device.command(word, int(number or 1))
        report(f"did {word}")


def main() -> None:
    split = sys.argv.index("--")
    command = sys.argv[split + 1 :]
    device = make_device(sys.argv[1])
    settings = dict(setting.split("=") for setting in sys.argv[2:split])
    denied = settings.pop("deny", None)
    device.taken_bytes = int(settings.pop("taken", 0)) << 10
    for word, number in settings.items():
        device.command(word, int(number, 0))
    testbed = new_testbed()
    testbed.add_from_string(device.description())
    testbed.attach_ioctl(NODE, device)
    if denied:
        os.chmod(testbed.get_root_dir() + NODE, 0)
        if os.geteuid() == 0:
            # Root would open the node regardless.
            command = ["setpriv", "--bounding-set", "-dac_override,-dac_read_search", *command]
    environment = {**os.environ, "UMOCKDEV_DIR": testbed.get_root_dir()}
    child = subprocess.Popen(command, env=environment, stdin=subprocess.DEVNULL)
    threading.Thread(target=obey, args=(testbed, device, child), daemon=True).start()
    status = child.wait()
    subprocess.run(["rm", "-rf", testbed.get_root_dir()], check=True)
    # The thread on standard input would hold up an ordinary exit, and with it the testbed's own cleaning.
    os._exit(status)


if __name__ == "__main__":
    main()
