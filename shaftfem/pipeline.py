"""From a case to its result. Nothing here prints or writes."""

from dataclasses import replace
from time import perf_counter

from fem.solution import Solution
from fem.solve import solve
from postprocess.advice import check_assumptions, design_warnings
from postprocess.checks import design_checks, design_verdict, governing
from postprocess.formula_rows import closed_form_comparisons
from postprocess.strength import shaft_strength
from shaftfem import sections
from shaftfem.case import Case
from shaftfem.results import Result
from shaftfem.versions import versions


def run(case: Case) -> Result:
    """Solves a case, checks the design and compares it with closed forms and references.

    Raises `ModelError` if the case cannot be modelled, and `SolveError` if no trustworthy
    answer is reached. Writes no files.
    """
    start = perf_counter()
    if case.references:
        from shaftfem.references import compare, with_omissions

        case = with_omissions(case)
    result = result_of(case, solve(case.job))
    if case.references:
        result = replace(result, comparisons=(*result.comparisons, *compare(case, result)))
    return replace(result, timing={**result.timing, "total": perf_counter() - start})


def result_of(case: Case, solution: Solution) -> Result:
    """Everything but the comparisons with the case's own references."""
    requirements, job, static = case.requirements, solution.job, solution.static
    checks = design_checks(solution, requirements)
    governor = governing(checks)
    strength = shaft_strength(static, job.loads.torque, requirements) if static else None
    assumptions = check_assumptions(solution, requirements)
    warnings = design_warnings(solution, strength, requirements)
    return Result(
        name=case.name,
        verdict=design_verdict(checks),
        governing_check=governor.name if governor else None,
        model=solution.model,
        mass=float(solution.mass),
        loads=sections.loads(job.loads),
        mesh=sections.mesh(solution),
        walls=sections.walls(job.shaft),
        static=sections.static(solution, strength, requirements),
        buckling=sections.buckling(solution),
        modal=sections.modal(solution, requirements),
        universal_joints=sections.universal_joints(requirements),
        checks=checks,
        comparisons=closed_form_comparisons(solution),
        assumptions=tuple(dict.fromkeys((*case.assumptions, *solution.assumptions, *assumptions))),
        warnings=tuple(dict.fromkeys((*case.warnings, *solution.warnings, *warnings))),
        timing=dict(solution.timing),
        versions=versions(),
        case=case.document,
        _solution=solution,
        _requirements=requirements,
    )
