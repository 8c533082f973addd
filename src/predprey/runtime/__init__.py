"""Limits on time and on effort, and the only code that starts or ends a process.

Two limits can end a computation, and both raise `Undecided`. The user's `timeout` is wall time,
and is the only thing that reads a clock. The engine's own allowances, for what it can do without,
are counted in work, so that every run gives the same answer. `budget` keeps both, and `efforts`
is the table of the allowances.

How a computation is ended depends on what it runs:

- Our own loops call `check_time` or `spend`.
- Python that does not, such as sympy, is interrupted by the thread of `watchdog`.
- Compiled code cannot be interrupted, so it runs in another process, which is killed. `worker`
  starts all of those, and `worker_process` is what runs in them.
"""
