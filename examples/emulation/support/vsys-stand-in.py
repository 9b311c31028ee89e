"""Stands in for PlanetLab's vsys, for one request: vsys-stand-in.py FOLDER [COMPLAINT]

It hands over a real TAP device and brings it up, or else answers with the complaint.
Run it only in a network namespace of your own.
"""
import fcntl
import os
import socket
import struct
import subprocess
import sys

TUNSETIFF = 0x400454CA
IFF_TAP = 2
folder, *complaint = sys.argv[1:]

for name in ("vif_up.in", "vif_up.out"):
    os.mkfifo(os.path.join(folder, name))
control = socket.socket(socket.AF_UNIX)
control.bind(os.path.join(folder, "fd_tuntap.control"))
control.listen()
print("ready", flush=True)

client, _ = control.accept()
assert struct.unpack("i", client.recv(4)) == (IFF_TAP,)
tap = os.open("/dev/net/tun", os.O_RDWR)
created = fcntl.ioctl(tap, TUNSETIFF, struct.pack("16sH22x", b"tap7-%d", IFF_TAP))
socket.send_fds(client, [created[:16]], [tap])
os.close(tap)

with open(os.path.join(folder, "vif_up.in")) as requests, open(os.path.join(folder, "vif_up.out"), "w") as replies:
    name, address, length, option = requests.read().splitlines()
    assert option == "snat=1"
    if complaint:
        replies.write(complaint[0])
    else:
        subprocess.run(["ip", "address", "add", f"{address}/{length}", "dev", name], check=True)
        subprocess.run(["ip", "link", "set", name, "up"], check=True)
