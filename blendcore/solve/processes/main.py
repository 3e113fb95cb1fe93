"""The entry point of a solver process: `python -m blendcore.solve.processes.main`."""

import os
import signal
import sys
import traceback

from blendcore.solve.global_method import run_global
from blendcore.solve.linear import highs
from blendcore.solve.processes.channel import Channel
from blendcore.solve.processes.messages import Done, Role
from blendcore.solve.relaxation import run_relaxation


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the driver decides what Ctrl-C means
    outgoing = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # nothing that a library prints may reach the messages
    try:
        channel = Channel(sys.stdin.buffer, outgoing)
    except EOFError:
        return
    try:
        highs.use_threads(channel.task.threads)
        run = run_relaxation if channel.task.role == Role.RELAXATION else run_global
        channel.send(Done(solved=run(channel)))
    except BrokenPipeError:
        pass
    except Exception:
        channel.send(Done(solved=False, error=traceback.format_exc()))
    os._exit(0)


if __name__ == "__main__":
    main()
