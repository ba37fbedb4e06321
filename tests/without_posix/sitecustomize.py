"""On the path, this hides from Pivotry's modules what Windows lacks, in child processes too.

Other modules still see it all, since the standard library needs it to work here.
"""

import builtins
import os
import signal
import sys
import types

MODULES = {"fcntl", "grp", "posix", "pty", "pwd", "resource", "syslog", "termios", "tty"}
OS_NAMES = """
    O_CLOEXEC O_DIRECTORY O_NOFOLLOW O_NONBLOCK O_TMPFILE WNOHANG chown fchdir fchmod fchown
    fdatasync fork fstatvfs get_blocking getegid geteuid getgid getloadavg getpgid getuid killpg
    lchown lockf mkfifo nice posix_fadvise pread pwrite register_at_fork sched_getaffinity
    sched_setaffinity set_blocking setpgid setsid statvfs sysconf uname wait wait4
"""
SIGNAL_NAMES = """
    SIGALRM SIGBUS SIGCHLD SIGCONT SIGHUP SIGKILL SIGPIPE SIGQUIT SIGSTOP SIGTSTP SIGUSR1 SIGUSR2
    SIGWINCH alarm pause pthread_kill pthread_sigmask setitimer siginterrupt sigwait
"""


def called_by_pivotry():
    return sys._getframe(2).f_globals.get("__name__", "").startswith("pivotry")


def disguise(module, missing="", **others):
    missing = set(missing.split())

    class Disguised(types.ModuleType):
        def __getattribute__(self, name):
            if name in missing and called_by_pivotry():
                raise AttributeError(f"Windows has no {module.__name__}.{name}")
            if name in others and called_by_pivotry():
                return others[name]
            return super().__getattribute__(name)

    module.__class__ = Disguised


def refuse_posix_modules(name, *arguments, real=builtins.__import__, **keywords):
    if name in MODULES and called_by_pivotry():
        raise ModuleNotFoundError(f"Windows has no {name}")
    return real(name, *arguments, **keywords)


disguise(os, OS_NAMES, name="nt")
disguise(signal, SIGNAL_NAMES)
disguise(sys, platform="win32")
builtins.__import__ = refuse_posix_modules
