"""The names of workers, and whether one on this machine still lives."""

import re
import socket

import psutil


def worker_name(pid: int) -> str:
    return f"trussform-{pid}@{socket.gethostname()}"


def died_here(worker: str) -> bool:
    """Whether `worker` ran on this machine and is gone."""
    match = re.match(r"trussform-(\d+)@", worker)
    return match is not None and worker == worker_name(int(match[1])) and not alive(int(match[1]))


def alive(pid: int) -> bool:
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
