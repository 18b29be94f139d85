import os
import shutil
import subprocess

import platformdirs
import pytest

from paraview_session import Session


def require(*programs):
    """CI installs everything, so there a missing program is a fault."""
    if missing := [program for program in programs if not shutil.which(program)]:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"not installed: {', '.join(missing)}")


@pytest.fixture(scope="session")
def display():
    require("Xvfb")
    # Xvfb picks a free number and prints it.
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1400x1000x24", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        yield f":{server.stdout.readline().strip()}"
        server.terminate()


@pytest.fixture(scope="session")
def environment(tmp_path_factory, display):
    """A new user on a machine with ParaView. Only the compiled kernels are shared with the real one."""
    require("paraview", "pvpython", "pvbatch")
    kept = {name: value for name, value in os.environ.items() if not name.startswith(("XDG_", "PV_", "NOTCHLIFE_"))}
    kernels = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("notchlife")
    return kept | {"HOME": str(tmp_path_factory.mktemp("home")), "DISPLAY": display, "NUMBA_CACHE_DIR": kernels}


@pytest.fixture(scope="session")
def paraview(tmp_path_factory, environment):
    session = Session(tmp_path_factory.mktemp("paraview"), environment)
    yield session
    session.close()


@pytest.fixture(scope="session")
def mpiexec():
    require("mpiexec")
    settings = ("ALLOW_RUN_AS_ROOT", "ALLOW_RUN_AS_ROOT_CONFIRM", "MCA_rmaps_base_oversubscribe")
    settings += ("MCA_mpi_yield_when_idle",)
    return [
        "env",
        *(f"OMPI_{name}=1" for name in settings),
        "PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe",
        "MPIEXEC_TIMEOUT=900",
        "mpiexec",
    ]
