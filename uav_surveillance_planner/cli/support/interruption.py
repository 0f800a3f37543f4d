"""Lets Ctrl-C end one stage of a command, and not all of it."""

import signal
import threading


class Interruption:
    """A context in which Ctrl-C works as usual until `defer` is called. The next one is then only noted."""

    def __init__(self) -> None:
        self._is_deferred = False
        self._has_come = False

    def __enter__(self) -> "Interruption":
        return self

    def __exit__(self, *_: object) -> None:
        self._restore()

    def defer(self) -> None:
        # Only the main thread may set a handler, and a program that has set its own keeps it.
        is_usual = signal.getsignal(signal.SIGINT) is signal.default_int_handler
        if is_usual and not self._has_come and threading.current_thread() is threading.main_thread():
            self._is_deferred = True
            signal.signal(signal.SIGINT, self._note)

    def has_come(self) -> bool:
        return self._has_come

    def _note(self, *_: object) -> None:
        self._has_come = True
        self._restore()

    def _restore(self) -> None:
        if self._is_deferred:
            self._is_deferred = False
            signal.signal(signal.SIGINT, signal.default_int_handler)
