"""Results as Markdown tables and an SVG chart."""

from collections.abc import Callable, Iterator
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


def peers_of(results: list[Result]) -> list[str]:
    return [peer for peer in PEER_COLOURS if any(peer in r.peers for r in results)]


def ratio_column(
    results: list[Result], peer: str, ratio: Callable[[Result, str], float]
) -> list[str]:
    """The heading, a cell for each program, and the mean of those that have this peer."""
    cells = [f"{ratio(r, peer):.2f}" if peer in r.peers else "" for r in results]
    mean = geometric_mean(ratio(r, peer) for r in results if peer in r.peers)
    return [f"÷ {peer}", *cells, f"{mean:.2f}"]


def run_time_table(results: list[Result]) -> str:
    columns = [
        ["Program", *(r.name for r in results), "geometric mean"],
        ["Ferrule s", *(f"{r.ferrule.seconds:.3f}" for r in results), ""],
        *(ratio_column(results, peer, Result.time_ratio) for peer in peers_of(results)),
        ["Ferrule MB", *(f"{r.ferrule.megabytes:.1f}" for r in results), ""],
        *(ratio_column(results, peer, Result.memory_ratio) for peer in peers_of(results)),
    ]
    return table([list(row) for row in zip(*columns)])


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


def bars(top: int, name: str, ratios: dict[str, float], scale: float) -> Iterator[str]:
    yield text(LABEL_WIDTH - 8, top + BAR_HEIGHT + 4, name, 'text-anchor="end"')
    for index, (peer, ratio) in enumerate(ratios.items()):
        y = top + (2 * index + 2 - len(ratios)) * (BAR_HEIGHT + 1) // 2
        yield box(LABEL_WIDTH, y, ratio * scale, BAR_HEIGHT, PEER_COLOURS[peer])
        yield text(LABEL_WIDTH + ratio * scale + 4, y + 9, f"{ratio:.2f}", 'font-size="10"')


def chart(results: list[Result]) -> str:
    rows = [(r.name, {peer: r.time_ratio(peer) for peer in r.peers}) for r in results]
    rows.sort(key=lambda row: max(row[1].values()))
    scale = PLOT_WIDTH / max(1.0, *(max(ratios.values()) for _, ratios in rows))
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
