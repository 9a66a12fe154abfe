"""A lock on a file, by which one process keeps something from the others."""

import errno
import os
import sys


def try_lock(descriptor: int) -> bool:
    """False if another holds it. It is held until the file is closed, however the process ends."""
    try:
        if sys.platform == "win32":
            import msvcrt

            os.lseek(descriptor, 2**40, os.SEEK_SET)  # locks bar readers, so lock where none reads
            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return error.errno not in (errno.EAGAIN, errno.EACCES)  # others: no locks on this disk
    return True
