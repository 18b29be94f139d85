"""`notchlife install-plugin`: the filters in a ParaView that is started the usual way."""

import argparse

from notchlife.cli.paraview.packages import prepared
from notchlife.cli.paraview.probe import run_script
from notchlife.cli.paraview.programs import PLUGIN_FILE, PLUGIN_FOLDER, find_pvpython, plain_environment
from notchlife.cli.paraview.registration import register, unregister
from paraview_plugin.host import examples_folder


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    parser.add_argument("place", nargs="?", metavar="PARAVIEW", help="ParaView's folder or program; by default, search")
    parser.add_argument("--no-compile", action="store_true", help="leave compiling the kernels to their first use")
    parser.add_argument("--undo", "--uninstall", action="store_true", help="remove all that this command added")


def run(arguments: argparse.Namespace) -> int:
    """Install, or undo."""
    if arguments.undo:
        undone = unregister()
        print("Removed the plugin from:" if undone else "The plugin was not installed.", *undone, sep="\n  ")
        return 0
    host = prepared(find_pvpython(arguments.place))
    print(f"ParaView {host.version} in {host.pvpython.parent}, with Python {host.python}.")
    print("Wrote or changed:", *register(host), sep="\n  ")
    work = [] if arguments.no_compile else ["compile"]
    print(
        "Loading the plugin" + (", and compiling its kernels. This takes a few minutes." if work else "."), flush=True
    )
    script = PLUGIN_FOLDER / "scripts" / "proof.py"
    answer = run_script(host.pvpython, [str(script), str(PLUGIN_FILE), *work], plain_environment())
    print("ParaView now has:", *answer["filters"], sep="\n  ")
    if not host.user_site:
        print("Its Python reads no user folder, so start scripts with `notchlife pvbatch` or `notchlife pvpython`.")
    print(f"Look under Filters > Fatigue, or load a state from {examples_folder()}.")
    print("If ParaView is open, close it and run this again: it saves its old list of plugins as it exits.")
    return 0
