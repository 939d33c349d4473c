"""How many crews a stage has: by an option, or by a column that names them."""

import re
from typing import Any

from flowshop.checks import quoted, suggestion
from schemas.tables import vocabulary
from schemas.tables.cells import label
from schemas.tables.columns import Column
from schemas.tables.grid import Report, tidy
from schemas.tables.headings import without_unit
from schemas.tables.layout import Layout
from schemas.tables.options import ImportOptions
from schemas.tables.questions import Doubt, unreadable

_ENTRY = re.compile(r"(.+?) ?[:=] ?(\d{1,6})(?:,|$)")
_SHORTEST_STEM = 4


def crews_in(
    doubts: dict[Column, Doubt], stages: list[Column], options: ImportOptions, report: Report
) -> dict[int, int]:
    """The number of crews by stage, from columns such as "Brick gang". Those leave `doubts`."""
    found = {}
    for column in list(doubts):
        named, rest = vocabulary.CREWS.scan(column.heading.name)
        count = len({label(cell).casefold() for cell in column.cells.values()})
        if not named or column.kind != "text" or count < 2:
            continue
        fitting = [at for at, stage in enumerate(stages) if _share_a_stem(rest, stage.heading.name)]
        if len(fitting) == 1:
            found[fitting[0]] = count
            message = (
                f"{column.name} names {count} crews, so stage {quoted(stages[fitting[0]].header)} has that"
                " many. Which of them takes a unit is planned anew."
            )
            report.warn("crews_from_column", column.path, message)
            del doubts[column]
        elif options.crews:
            report.warn("ignored_column", column.path, f"{column.name} names crews and was left out.")
            del doubts[column]
        else:
            remedy = f"If a stage has that many, give crews=STAGE:{count}."
            doubts[column] = unreadable(f"names {count} crews", remedy)
    return found


def _share_a_stem(one: vocabulary.Words, other: vocabulary.Words) -> bool:
    """Brick and Brickwork, or Roofers and Roofing."""
    long = [word for word in one if len(word) >= _SHORTEST_STEM]
    return any(word[:_SHORTEST_STEM] == second[:_SHORTEST_STEM] for word in long for second in other)


def add_crews(stages: list[dict[str, Any]], layout: Layout, options: ImportOptions, report: Report) -> None:
    crews = dict(layout.crews)
    places: dict[str, int] = {}
    for at, stage in enumerate(layout.stages):
        places |= {name.casefold(): at for name in (without_unit(stage.id), stage.id)}
    letters = {stage.column.letter: at for at, stage in enumerate(layout.stages) if stage.column}
    for given in map(tidy, options.crews):
        if _ENTRY.sub("", given):
            message = f"{quoted(given)} is not a stage and its number of crews, such as Brickwork:2."
            report.fault("wrong_type", "/crews", message)
            continue
        for name, count in _ENTRY.findall(given):
            if (place := places.get(name.strip().casefold(), letters.get(name.strip().upper()))) is not None:
                crews[place] = int(count)
            elif not report.faults:  # Else its column may be among those in doubt.
                hint = suggestion(name, [stage.id for stage in layout.stages])
                report.fault("unknown_id", "/crews", f"There is no stage {quoted(name)}.{hint}")
    for at, number in crews.items():
        if number != 1:
            stages[at]["crews"] = number
