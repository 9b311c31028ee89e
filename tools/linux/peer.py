"""One end of a transfer: `peer.py PORT receive SECONDS BYTES` or `peer.py PORT send CONGESTION BYTES`. Node cannot choose a congestion control."""
import socket
import struct
import sys
import time

PORT = int(sys.argv[1])
STAMP = struct.Struct("d")
BLOCK = 131072


def receive(seconds, size):
    """Prints the bytes that came within so long of the sender's start, and the time from that to the last."""
    listener = socket.create_server(("", PORT))
    print("listening", flush=True)
    peer = listener.accept()[0]
    (start,) = STAMP.unpack(peer.recv(STAMP.size, socket.MSG_WAITALL))
    total, last, room = STAMP.size, start, bytearray(8 * BLOCK)
    peer.settimeout(seconds)
    while total != size and (count := peer.recv_into(room)) and (now := time.monotonic()) - start <= seconds:
        total, last = total + count, now
    print(total, last - start)


def send(congestion, size):
    """With a size of 0, it sends until the receiver leaves."""
    peer = socket.socket()
    peer.setsockopt(socket.IPPROTO_TCP, socket.TCP_CONGESTION, congestion.encode())
    address = (socket.gethostbyname("receiver"), PORT)
    data = bytearray(size or BLOCK)
    STAMP.pack_into(data, 0, time.monotonic())
    peer.connect(address)
    try:
        peer.sendall(data)
        while size == 0:
            peer.sendall(data)
        # A FIN sent now would give a lost tail away.
        peer.recv(1)
    except ConnectionError:
        pass


if sys.argv[2] == "receive":
    receive(float(sys.argv[3]), int(sys.argv[4]))
else:
    send(sys.argv[3], int(sys.argv[4]))
