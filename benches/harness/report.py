"""Results as Markdown tables and an SVG chart."""

from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean

from .compile_time import Row
from .run_time import Result
from .tools import BenchError

CHART_WIDTH = 720
LABEL_WIDTH = 140
PLOT_WIDTH = 530
HEADER_HEIGHT = 62
ROW_HEIGHT = 30
BAR_HEIGHT = 11
PEER_COLOURS = {"C": "#2a6fb0", "Rust": "#e08a2e"}


def table(rows: list[list[str]]) -> str:
    """Pads the cells, so that the table also reads well in a terminal."""
    widths = [max(3, *map(len, column)) for column in zip(*rows)]
    rule = ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])]

    def line(cells: list[str]) -> str:
        padded = [cells[0].ljust(widths[0]), *map(str.rjust, cells[1:], widths[1:])]
        return f"| {' | '.join(padded)} |\n"

    return "".join(map(line, [rows[0], rule, *rows[1:]]))


def mean_ratios(results: list[Result]) -> tuple[float, float]:
    return geometric_mean(r.of_c for r in results), geometric_mean(r.of_rust for r in results)


def run_time_table(results: list[Result]) -> str:
    rows = [["Program", "Ferrule s", "÷ C", "÷ Rust", "Ferrule MB", "÷ C", "÷ Rust"]]
    of_c = [r.ferrule.megabytes / r.c.megabytes for r in results]
    of_rust = [r.ferrule.megabytes / r.rust.megabytes for r in results]
    for r, memory_of_c, memory_of_rust in zip(results, of_c, of_rust):
        times = [f"{r.ferrule.seconds:.3f}", f"{r.of_c:.2f}", f"{r.of_rust:.2f}"]
        memory = [f"{r.ferrule.megabytes:.1f}", f"{memory_of_c:.2f}", f"{memory_of_rust:.2f}"]
        rows.append([r.name, *times, *memory])
    times = [f"{mean:.2f}" for mean in mean_ratios(results)]
    memory = [f"{geometric_mean(ratios):.2f}" for ratios in (of_c, of_rust)]
    return table([*rows, ["geometric mean", "", *times, "", *memory]])


def compile_time_table(rows: list[Row]) -> str:
    cells = [["Measure", "From", "Result", "Target", "Met"]]
    for row in rows:
        value = f"{row.value:.2f}" if row.unit == "×" else f"{row.value:.1f}"
        met = "yes" if row.value <= row.limit else "no"
        cells.append([row.subject, row.detail, value + row.unit, f"≤ {row.limit:g}{row.unit}", met])
    return table(cells)


def text(x: float, y: float, content: str, attributes: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y}" {attributes}>{content}</text>'


def box(x: float, y: float, width: float, height: float, colour: str) -> str:
    return f'<rect x="{x:.1f}" y="{y}" width="{width:.1f}" height="{height}" fill="{colour}"/>'


def bars(top: int, name: str, ratios: tuple[float, float], scale: float) -> Iterator[str]:
    yield text(LABEL_WIDTH - 8, top + BAR_HEIGHT + 4, name, 'text-anchor="end"')
    for index, (ratio, colour) in enumerate(zip(ratios, PEER_COLOURS.values())):
        y = top + index * (BAR_HEIGHT + 1)
        yield box(LABEL_WIDTH, y, ratio * scale, BAR_HEIGHT, colour)
        yield text(LABEL_WIDTH + ratio * scale + 4, y + 9, f"{ratio:.2f}", 'font-size="10"')


def chart(results: list[Result]) -> str:
    rows = [(r.name, (r.of_c, r.of_rust)) for r in sorted(results, key=lambda r: r.of_c)]
    rows.append(("geometric mean", mean_ratios(results)))
    scale = PLOT_WIDTH / max(1.0, *(max(ratios) for _, ratios in rows))
    bottom = HEADER_HEIGHT + ROW_HEIGHT * len(rows)
    height = bottom + 24
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{CHART_WIDTH}" height="{height}" '
        + 'font-family="sans-serif" font-size="13" fill="#222">',
        box(0, 0, CHART_WIDTH, height, "#fff"),
        text(LABEL_WIDTH, 22, "Ferrule's run time as a ratio (less is faster)", 'font-size="15"'),
        box(LABEL_WIDTH + scale, HEADER_HEIGHT - 4, 1, bottom - HEADER_HEIGHT + 4, "#bbb"),
        text(LABEL_WIDTH + scale, bottom + 14, "same time", 'text-anchor="middle"'),
    ]
    for index, (peer, colour) in enumerate(PEER_COLOURS.items()):
        x = LABEL_WIDTH + 70 * index
        parts += [box(x, 35, BAR_HEIGHT, BAR_HEIGHT, colour), text(x + 16, 45, f"to {peer}")]
    for index, (name, ratios) in enumerate(rows):
        parts.extend(bars(HEADER_HEIGHT + ROW_HEIGHT * index, name, ratios, scale))
    return "\n".join([*parts, "</svg>\n"])


def replace_section(page: Path, name: str, content: str) -> None:
    """Rewrites what lies between `<!-- NAME -->` and `<!-- /NAME -->`."""
    before, opening, rest = page.read_text().partition(f"<!-- {name} -->\n")
    _, closing, after = rest.partition(f"<!-- /{name} -->")
    if not closing:
        raise BenchError(f"{page} has no section marked {name}")
    page.write_text(f"{before}{opening}\n{content}\n{closing}{after}")
