"""The entry point of a solver process: `python -m blendcore.solve.processes.main`."""

import os
import pickle
import signal
import sys
import threading
import traceback
from typing import BinaryIO

from blendcore.solve.global_method import run_global
from blendcore.solve.linear import highs
from blendcore.solve.processes.channel import Channel
from blendcore.solve.processes.messages import Done, Role
from blendcore.solve.relaxation import run_relaxation


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the driver decides what Ctrl-C means
    incoming, outgoing = sys.stdin.buffer, os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # nothing that a library prints may reach the messages
    sending = threading.Lock()

    def send(message: object) -> None:
        with sending:
            pickle.dump(message, outgoing)
            outgoing.flush()

    try:
        channel = Channel(pickle.load(incoming), send)
        threading.Thread(target=_listen, args=(incoming, channel), daemon=True).start()
        highs.use_threads(channel.task.threads)
        work(channel)
    except (EOFError, BrokenPipeError):
        pass
    os._exit(0)


def work(channel: Channel) -> None:
    """Do the channel's task, and say how it ended."""
    try:
        run = run_relaxation if channel.task.role == Role.RELAXATION else run_global
        done = Done(solved=run(channel), out_of_time=not channel.remaining)
    except BrokenPipeError:
        raise
    except Exception:
        done = Done(solved=False, error=traceback.format_exc())
    channel.send(done)


def _listen(incoming: BinaryIO, channel: Channel) -> None:
    """The pipe closes when the driver dies, however it dies, and this process goes with it."""
    try:
        while True:
            channel.receive(pickle.load(incoming))
    finally:
        os._exit(0)


if __name__ == "__main__":
    main()
