"""What the process tells its caller."""

ANSWER = 0
NO_ANSWER = 1  # infeasible, unknown or a failed check
BAD_INPUT = 2
INTERRUPTED = 130


def exit_code(answered: bool, interrupted: bool = False) -> int:
    return INTERRUPTED if interrupted else ANSWER if answered else NO_ANSWER
