"""``zarsim calibrate MODEL``, which is the same for every term-structure model."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from instruments.errors import InputError
from instruments.marks import Source
from instruments.models import CalibrationError, Evidence, Filtered
from instruments.models.calibration import Calibration
from instruments.models.catalogue import model_named
from instruments.models.model import Target
from instruments.models.riccati import riccati_gap
from zarsim.terminal.arguments import rate_argument
from zarsim.terminal.curves import Codes, CurveName, Method, chosen_curve, listed
from zarsim.terminal.markets import End, Files, Start, labels, market_between
from zarsim.terminal.modelling.evidence import from_curves, one_series, option_quotes
from zarsim.terminal.modelling.parameters import Fixed, read_fixed, shown
from zarsim.terminal.tables import AsJson, show

_FROM_ONE_SERIES = ("vasicek", "dothan", "cir", "hull_white", "ho_lee")
_ERRORS = {"rate": ("error_bp", 1e4), "premium": ("error", 1.0), "deviations": ("error", 1.0)}
_TARGETS: dict[str, Target] = {"history": "history", "curve": "curve", "options": "options"}


def calibration_command(model: str, about: str) -> Callable[..., None]:
    kind = model_named(model)
    one_rate, filtered = model in _FROM_ONE_SERIES, kind is Filtered
    same_as = "--liquid" if filtered else "--quotes"
    about_series = "The rate whose own history is used." if one_rate else f"The same as {same_as}."
    by_components = "hjm" in model or "market" in model

    def command(
        files: Files,
        series: Annotated[str | None, typer.Option(help=about_series)] = None,
        to: Annotated[
            str | None, typer.Option(help=f"{' or '.join(kind.targets)}; by default, history.")
        ] = None,
        start: Start = None,
        end: End = None,
        fix: Fixed = None,
        option: Annotated[
            list[str] | None,
            typer.Option(metavar="CODE[=VOL]", help="An option to fit, with Black's volatility."),
        ] = None,
        carry_rate: Annotated[
            float | None, typer.Option(help="For bond options: simple, in percent.")
        ] = None,
        liquid: Annotated[
            str, typer.Option(help="The bonds watched, such as R186,R2030.", hidden=not filtered)
        ] = "",
        factors: Annotated[
            int | None,
            typer.Option(help="Principal components; 3 by default.", hidden=not by_components),
        ] = None,
        name: CurveName = None,
        method: Method = None,
        codes: Codes = None,
        plot: Annotated[Path | None, typer.Option(help="Draw the fit: PNG, SVG or PDF.")] = None,
        as_json: AsJson = False,
    ) -> None:
        target = _TARGETS.get(to or ("options" if option else "history"))
        if target is None or target not in kind.targets:
            raise InputError(f"--to is {to}; {kind.name} is fitted to {' or '.join(kind.targets)}")
        if bool(option) != (target == "options"):
            raise InputError("--to options and --option go together")
        if series and not one_rate:
            if liquid if filtered else codes:
                raise InputError(f"give --series or {same_as}, but not both")
            liquid, codes, series = (series, codes, None) if filtered else (liquid, series, None)
        if filtered != bool(liquid):
            raise InputError(
                "the filtered model, and no other, needs --liquid, such as R186,R2030,R2048"
            )
        if factors is not None and not by_components:
            raise InputError("--factors is for hjm and the market models")
        fixed, market = read_fixed(kind, fix), market_between(files, start, end)
        evidence, about_data = Evidence(), {}
        if not series or target != "history":
            named = chosen_curve(market, name, codes, method=method)
            if one_rate and target == "history" and named.source[-1] == Source.MISSING:
                raise InputError(f"{named.why(len(market.days) - 1)}; or name one rate in --series")
            evidence = from_curves(market, named, listed(liquid), 3 if factors is None else factors)
            about_data["curve"] = named.settings.name
        days = evidence.past_curves().days if evidence.curves else market.days
        if series:
            rates, days = one_series(market, series)
            evidence, about_data["series"] = replace(evidence, rates=rates, days=days), series
        if option:
            rate = None if carry_rate is None else rate_argument("--carry-rate", carry_rate)
            evidence = replace(evidence, quotes=option_quotes(market, option, rate))
        about_data |= labels(market)

        failure = None
        try:
            fit = kind.calibrate(evidence, target, **fixed)
        except CalibrationError as error:
            fit, failure = error.calibration, error
        last = days[-1] if target == "history" else market.days[-1]
        if plot:
            from reports.calibration_chart import draw_calibration

            caveats = [about_data.get("data"), failure and "FAILED: not to be used"]
            title = f"{fit.model.name} on {last}" + "".join(f" ({c})" for c in caveats if c)
            draw_calibration(fit, f"{title}\n{fit.method.capitalize()}", plot)
        head = {"model": fit.model.name, "converged": failure is None, "method": fit.method}
        head |= about_data | {"start": days[0], "end": last, "observations": fit.observations}
        show(head | _figures(fit), as_json)
        if failure:
            raise failure

    command.__doc__ = about
    return command


def _figures(fit: Calibration[Any]) -> dict[str, Any]:
    """The parameters of a fit that failed are under another key, so that no script takes them."""
    key, size = _ERRORS[fit.unit]
    scale = 100 if fit.unit == "rate" else 1
    parameters = shown(fit.model)
    if fit.faults:
        scalars = {name: value for name, value in parameters.items() if isinstance(value, float)}
        parameters = {"stopped_at": scalars}
    elif isinstance(fit.model, Filtered):
        parameters["riccati_gap"] = f"{riccati_gap(fit.model):.1e}"
    rows = zip(fit.labels, scale * fit.observed, scale * fit.fitted, strict=True)
    return parameters | {
        "measure": fit.measure,
        key: size * fit.error,
        "fit": [{"at": at, "observed": seen, "model": fitted} for at, seen, fitted in rows],
    }
