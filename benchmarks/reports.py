"""What a benchmark is given, and the tables and plots that it gives."""

from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory


@dataclass(frozen=True)
class Given:
    data: Path
    work: Path
    fonts: Path
    engine: str | None = None
    sizes: tuple[int, ...] = ()
    peer: list[str] | None = None  # the command of another release
    catalogue: str | None = None  # a PostgreSQL server

    @property
    def has_published_sets(self) -> bool:
        """Otherwise `data` is a folder of the user's transcribed pages."""
        return (self.data / "eval").is_dir()

    def new_library(self) -> TemporaryDirectory[str]:
        return TemporaryDirectory(dir=self.work)


@dataclass(frozen=True)
class Table:
    title: str
    columns: dict[str, dict[str, object]]
    plotted: str = ""  # the rows whose names hold this
    is_logarithmic: bool = False

    @property
    def rows(self) -> dict[str, list[object]]:
        names = dict.fromkeys(name for column in self.columns.values() for name in column)
        return {name: [column.get(name, "") for column in self.columns.values()] for name in names}

    def markdown(self) -> str:
        body = (f"| {name} | {' | '.join(map(_cell, cells))} |" for name, cells in self.rows.items())
        return "\n".join(
            [f"| {self.title} | {' | '.join(self.columns)} |", "|" + "---|" * (len(self.columns) + 1), *body]
        )

    def plot(self, path: Path) -> None:
        from matplotlib.figure import Figure

        rows = {name: cells for name, cells in self.rows.items() if self.plotted in name}
        rows = {name: cells for name, cells in rows.items() if all(isinstance(cell, int | float) for cell in cells)}
        if not rows:
            return
        axes = (figure := Figure(figsize=(9, 4.5), layout="constrained")).subplots()
        for n, (name, cells) in enumerate(rows.items()):
            places = [column + 0.8 * (n + 0.5) / len(rows) - 0.4 for column in range(len(cells))]
            axes.bar(places, cells, 0.8 / len(rows), label=name.replace("`", "").strip("*"), log=self.is_logarithmic)
        axes.set(title=self.title, xticks=range(len(self.columns)), xticklabels=list(self.columns))
        figure.legend(loc="outside lower center", ncols=2, frameon=False)
        figure.savefig(path, dpi=90)


def _cell(value: object) -> str:
    return f"{value:.3f}" if isinstance(value, float) and value != round(value, 1) else str(value)
