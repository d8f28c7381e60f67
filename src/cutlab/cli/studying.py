"""The study command."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import cutlab
from cutlab.cli.destinations import Destinations, Plot
from cutlab.cli.exit_codes import exit_code
from cutlab.cli.running import Display, output_option


def study(
    file: Annotated[
        str, Argument(metavar="STUDY.toml", help="The settings, or an earlier study's folder.")
    ],
    display: Display,
    output: Annotated[
        str | None,
        output_option("-o", "--output", metavar="DIR", help="Default: STUDY-results, made here."),
    ] = None,
    workers: Annotated[
        int | None,
        Option("--workers", "--threads", metavar="N", help="Local processes. Default: one a core."),
    ] = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster instead.")
    ] = None,
    data: Annotated[
        str | None, Option(metavar="DIR", help="Where graph paths start. Default: beside the file.")
    ] = None,
    plot: Plot = None,
) -> int:
    """Run graphs x methods x seeds, and write tables and a report.

    Each run is saved as it ends, so the same command resumes a study that was stopped.

    \b
    Example:
      cutlab study study.toml --output results

    \b
    where study.toml holds at least:
      problem = "bisection"
      graphs = ["karate", "grid:4x4"]
      methods = ["swap", "spectral"]
      seeds = [0, 1, 2]
    """
    if output is None and not Path(file).is_dir():
        output = f"{Path(file).stem}-results"
    files = Destinations(plot=plot)
    if output and plot and Path(plot).parent == Path(output):
        Path(output).mkdir(parents=True, exist_ok=True)
    files.require(file)
    done = cutlab.study(
        file, output, scheduler=scheduler, workers=workers, data=data, progress=display.live
    )
    lines = [*str(done).split("\n"), "", f"the runs, tables and report are in {done.folder}"]
    if done.pending:
        lines.append("run the study's command again to resume it")
    display.show(done.to_dict(), lines)
    files.draw(done)
    return exit_code(done.finished > done.failed + done.refused, done.interrupted)
