"""The `predprey` command."""

from __future__ import annotations

import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

import predprey as pp
from predprey.report.article import check_destination

app = typer.Typer(
    help="Exact analysis of predator-prey models.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _model(source: str, real: list[str], domain: str | None) -> pp.Model:
    if source not in pp.models.names() and (Path(source).exists() or re.search(r"[./\\]", source)):
        return pp.load(source, real=real, domain=domain or "quadrant")
    return pp.models.get(source)._reinterpreted(real, domain)


def _values(items: Sequence[str]) -> dict[str, str]:
    values: dict[str, str] = {}
    for item in (part for text in items for part in re.split(r"[,\s]\s*(?=\w+\s*=)", text)):
        name, equals, value = (part.strip() for part in item.partition("="))
        if not equals or not value:
            raise pp.ModelError(f"--at takes NAME=VALUE, such as a=1/2, not {item!r}.")
        if values.setdefault(name, value) != value:
            raise pp.ModelError(f"--at gives {name} two different values.")
    return values


@app.command()
def analyze(
    model: Annotated[
        str, typer.Argument(metavar="MODEL", help="A catalogue name, or a file of x' = ... lines.")
    ],
    at: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=VALUE...", help="Fix original or rescaled parameters."),
    ] = None,
    assume: Annotated[
        list[str] | None,
        typer.Option(metavar="INEQUALITY", help="An inequality in the parameters."),
    ] = None,
    real: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A parameter that may have either sign."),
    ] = None,
    domain: Annotated[
        str | None, typer.Option(metavar="quadrant|plane", help="Where to look.")
    ] = None,
    timeout: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Give up on what is left after this.")
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write a .tex or .pdf article."),
    ] = None,
) -> None:
    """Analyse a model, and print a summary or write the derivation."""
    signed = [name for item in real or () for name in re.findall(r"[^\s,]+", item)]
    chosen = _model(model, signed, domain)
    if output is not None:
        check_destination(output)
        if output.exists() and Path(model).exists() and output.samefile(model):
            raise pp.PredpreyError(
                f"{output} is the model's own file. Choose another name for the report."
            )
    report = pp.analyze(chosen, at=_values(at or ()), assume=assume or (), timeout=timeout)
    if output is None:
        typer.echo(repr(report))
        return
    typer.echo(f"{chosen!r}\nWrote {report.save(output)}")
    if report.reason:
        typer.echo(f"Some of it is undecided: {report.reason}.")


@app.command()
def models() -> None:
    """List the catalogue."""
    for name in pp.models.names():
        about = pp.models.get(name).description
        typer.echo(f"{name:27}{about.title if about else ''}")


@app.command()
def check(
    paper: Annotated[
        str | None, typer.Argument(metavar="[PAPER]", help="A paper's key; all if left out.")
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write the claims and their errata."),
    ] = None,
) -> None:
    """Check the claims of a paper, and print the table of verdicts."""
    from predprey.papers.command import run

    for text in run(paper, output):
        typer.echo(text)


def _spread(arguments: Sequence[str]) -> list[str]:
    """Repeat an option before each further value: `--at a=1 b=2` is `--at a=1 --at b=2`."""
    patterns = {"--at": "[^-].*=", "--assume": ".*[<>≤≥≠!]", "--real": r"\w+$"}
    result: list[str] = []
    option, named = None, False
    for argument in arguments:
        if option and result[-1] != option:
            further = re.match(patterns[option], argument) and (named or option != "--real")
            result += [option] * bool(further)
            option = option if further else None
        named |= (
            option is None
            and len(result) > 0
            and not argument.startswith("-")
            and not result[-1].startswith("-")
        )
        option = argument if argument in patterns else option
        result.append(argument)
    return result


def main() -> None:
    """Run the command. Bad input ends with a message and the exit status 2."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    try:
        app(_spread(sys.argv[1:]), prog_name="predprey")
    except pp.PredpreyError as error:
        typer.echo(f"Error: {error}", err=True)
        sys.exit(2)
