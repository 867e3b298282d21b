"""What test_workers.py sends to other processes, which must be able to import it."""

import os
import time

from normbench.core.errors import NormbenchError


class CallCounter:
    calls = 0

    def __call__(self, item):
        self.calls += 1
        time.sleep(0.02)
        return item, os.getpid(), self.calls


def refuse(message):
    raise NormbenchError(message)
