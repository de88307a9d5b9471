"""Python loads this first, in the workers too. It refuses every address but the loopback, and leaves a note of it."""
import sys


def keep_to_loopback(event, arguments):
    address = arguments[1] if event in ("socket.bind", "socket.connect", "socket.sendto") else None
    if isinstance(address, tuple) and address[0] != "127.0.0.1":
        with open("refused.txt", "a") as notes:
            print(event, address, file=notes)
        raise OSError(f"{address} is not the loopback")


sys.addaudithook(keep_to_loopback)
