"""What makes a command start quickly. Each test needs a process of its own, with one thread."""

import json
import os
import subprocess
import sys
import textwrap
from importlib import metadata

import pytest

from shaftfem.versions import version_of

CASE = """
materials: {steel: {E: 200 GPa, nu: 0.25, density: 8000 kg/m^3}}
shaft: {length: 1 m, outer_diameter: 60 mm, wall: [{material: steel, thickness: 2 mm}]}
torque: 1000 N*m
"""
PROGRAM = "import shaftfem.cli as c; c.run_case()"
HELPER = """
import os, signal, time
from functools import partial
from shaftfem.cli.helper import Helper
ORIGINAL = os.getpid()
"""
forks = pytest.mark.skipif(
    sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2, reason="no helper is made here"
)


def python(script, *arguments, **options):
    command = [sys.executable, "-c", textwrap.dedent(script), *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=100, **options)


def helped(script):
    done = python(HELPER + textwrap.dedent(script))
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.split()


@forks
def test_the_helper_returns_values_and_errors_from_another_process():
    assert helped("""
        with Helper() as helper:
            helper.prepare(partial(int, "ignored"))
            with helper.doing(os.getppid) as outcome:
                print(outcome() == ORIGINAL)
            try:
                with helper.doing(partial(int, "x")) as outcome:
                    outcome()
            except ValueError:
                print("raised")
            with helper.doing(os.getppid) as outcome:
                print(outcome() == ORIGINAL)
        """) == ["True", "raised", "True"]


@forks
@pytest.mark.parametrize(
    "mishap",
    ["os.kill(os.getpid(), signal.SIGKILL)", "raise KeyboardInterrupt", "return lambda: 0"],
)
def test_work_that_the_helper_cannot_answer_is_done_by_the_original(mishap):
    assert helped(f"""
        def work():
            if os.getpid() != ORIGINAL:
                {mishap}
            return "here"
        with Helper() as helper:
            for _ in range(2):
                with helper.doing(work) as outcome:
                    print(outcome())
        """) == ["here", "here"]


@forks
def test_abandoned_work_stops_before_its_block_is_left():
    assert helped("""
        with Helper() as helper:
            with helper.doing(partial(time.sleep, 1000)):
                pass
            try:
                os.waitpid(-1, os.WNOHANG)
            except ChildProcessError:
                print("gone")
        """) == ["gone"]


def test_no_copy_is_made_of_a_process_with_threads():
    assert helped("""
        import threading
        threading.Thread(target=time.sleep, args=(1000,), daemon=True).start()
        with Helper() as helper, helper.doing(os.getpid) as outcome:
            print(outcome() == ORIGINAL)
        """) == ["True"]


@forks
def test_a_run_gives_the_same_with_and_without_the_helper(tmp_path):
    """The case comes through a pipe, which can be read only once."""
    seen = []
    for name, start in (("two", ""), ("one", "import os; os.sched_setaffinity(0, [0]); ")):
        (folder := tmp_path / name).mkdir()
        done = python(start + PROGRAM, "/dev/stdin", "--no-report", input=CASE, cwd=folder)
        assert done.returncode == 0, done.stderr
        out = folder / "results/stdin"
        results = json.loads((out / "results.json").read_text()) | {"timing": None}
        files = [(out / file).read_bytes() for file in ("shaft.vtu", "shaft.msh")]
        seen.append((done.stdout, done.stderr, results, files))
    assert seen[0] == seen[1]


def test_a_fault_found_by_the_helper_keeps_its_place_and_status(tmp_path):
    (tmp_path / "case.yaml").write_text(CASE.replace("1 m,", "1 kg,"))
    done = python(PROGRAM, "case.yaml", cwd=tmp_path)
    assert done.returncode == 2
    assert done.stderr.startswith("Error: case.yaml, line 3: shaft.length:")


def test_a_plain_run_loads_only_what_it_uses(tmp_path):
    (tmp_path / "case.yaml").write_text(CASE)
    script = f"""
        import os, sys
        os.environ["SHAFTFEM_TRACEBACK"] = "1"  # all in one process
        try:
            {PROGRAM}
        finally:
            print(*sys.modules, file=sys.stderr, flush=True)
        """
    done = python(script, "case.yaml", "--no-report", cwd=tmp_path)
    loaded = set(done.stderr.split())
    assert done.returncode == 0 and {"scipy.linalg.lapack", "meshio"} <= loaded
    slow = "scipy.linalg scipy.sparse skfem pydantic pint matplotlib numpy.ma numpy.random"
    assert not loaded & set(slow.split())


def test_packages_are_whole_when_asked_for_after_their_parts():
    names = """
        import scipy.linalg, scipy.optimize, skfem, skfem.element
        for package in (scipy.linalg, skfem, skfem.element):
            print(sorted(vars(package)))
        print(scipy.linalg.blas.ddot([2.0], [3.0]), skfem.MeshLine().refined().nelements)
        """
    first = "from shaftfem.cli.startup import import_solver_parts as f; f(); f()\n"
    plain, in_parts = python(names), python(first + textwrap.dedent(names))
    assert plain.stdout.endswith("6.0 2\n")
    assert in_parts.stdout == plain.stdout, in_parts.stderr


def test_a_part_that_needs_its_package_is_imported_in_the_usual_way(tmp_path):
    (package := tmp_path / "kit").mkdir()
    (package / "__init__.py").write_text("SIZE = 3\nfrom kit.part import TWICE\n")
    (package / "part.py").write_text("from kit import SIZE\nTWICE = 2 * SIZE\n")
    script = """
        from shaftfem.cli.parts import import_parts
        import_parts("kit", "part")
        from kit.part import TWICE
        print(TWICE)
        """
    assert python(script, cwd=tmp_path).stdout == "6\n"


@pytest.mark.parametrize("package", ["numpy", "scikit-fem", "gmsh", "ruamel.yaml"])
def test_versions_are_those_of_the_installed_packages(package):
    assert version_of(package) == metadata.version(package)


def test_a_package_that_is_not_installed_has_no_version():
    assert version_of("no-such-package") == "unknown"
