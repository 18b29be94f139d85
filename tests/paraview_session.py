"""A real ParaView for the tests. Starting one takes seconds, so a single pvbatch runs one function after another."""

import inspect
import json
import subprocess
import sys
import textwrap
from pathlib import Path

import notchlife

NOTCHLIFE = [sys.executable, "-m", "notchlife"]
SHAFT = str(Path(notchlife.__file__).parent / "data" / "shaft.vtu")
INSIDE = Path(__file__).parent / "paraview_tests" / "inside.py"


class Session:
    """`session(function, *arguments)` runs the function in ParaView, and passes `inside.py` as its first argument.

    Only the function's source travels, so it sees nothing of its module. Arguments and result go as JSON. `messages` is
    what ParaView showed the user meanwhile.
    """

    def __init__(self, folder, environment, launcher=()):
        self.log, self.messages = folder / "paraview.log", ""
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                [*launcher, *NOTCHLIFE, "pvbatch", "--dr", str(INSIDE)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
                cwd=folder,
                env=environment,
            )

    def __call__(self, function, *arguments):
        seen = self.log.stat().st_size
        order = [textwrap.dedent(inspect.getsource(function)), function.__name__, arguments]
        print(json.dumps(order, default=str), file=self.process.stdin, flush=True)
        line = next((line for line in self.process.stdout if line.startswith("answer:")), None)
        self.messages = self.log.read_bytes()[seen:].decode(errors="replace")
        assert line, f"ParaView ended:\n{self.messages}"
        answer = json.loads(line.removeprefix("answer:"))
        assert "value" in answer, f"{answer['traceback']}\n{self.messages}"
        return answer["value"]

    def close(self):
        self.process.stdin.close()
        self.process.wait(60)
        self.process.stdout.close()


def run(*arguments, command=NOTCHLIFE, **options):
    """Run a command to its end, and keep what it printed."""
    options = {"stdin": subprocess.DEVNULL, "timeout": 900} | options
    return subprocess.run([*command, *map(str, arguments)], capture_output=True, text=True, **options)
