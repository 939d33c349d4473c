"""Tables with one row per operation."""

import random
import re

import pytest

from flowshop import InvalidRequest
from schemas.imports import ImportOptions, read_spreadsheet
from schemas.limits import Limits
from tests.support.imports import (
    EIGHT_HOURS,
    fault_of,
    field_of,
    read,
    read_as_advised,
    stages_of,
    warned,
    workbook,
)

HEADER = "Order,Step,Work centre,Time\n"
ROWS = "A,10,Saw,3,6\nA,20,Weld,2,6\nB,20,Weld,4,8\nB,10,Saw,2,8\n"


def durations_by_id(answer):
    return {unit["id"]: unit["durations"] for unit in answer["problem"]["units"]}


@pytest.mark.parametrize("seed", range(10))
def test_shuffled_operations_with_skipped_steps_give_the_table_of_units(seed):
    draw, stages = random.Random(seed), ["Saw", "Mill", "Weld", "Paint", "Pack"]
    units = {f"WO{n}": [draw.choice([0, draw.randint(1, 9)]) for _ in stages[1:]] for n in range(8)}
    units = {name: [1, *times] for name, times in units.items()} | {"All": [1] * 5}
    rows = [
        f"{name},{10 * step},{stage},{time}\n"
        for name, times in units.items()
        for step, (stage, time) in enumerate((pair for pair in zip(stages, times, strict=True) if pair[1]), 1)
    ]
    draw.shuffle(rows)
    answer = read(HEADER + "".join(rows))
    assert (stages_of(answer), durations_by_id(answer), warned(answer)) == (stages, units, [])


@pytest.mark.parametrize(
    "header",
    [
        "Order No,Op No,Resource,Run time,Due date",
        "job_id,operation_id,machine_id,processing_time,due_date",
        "Auftrag,Vorgang,Arbeitsplatz,Dauer,Termin",
        "Zlecenie,Nr operacji,Stanowisko,Czas,Termin",
        "N° OF,Séquence,Poste de charge,Temps,Échéance",
        "Orden,Operación,Centro de trabajo,Tiempo,Vencimiento",
        "Ref,Seq,Cell,Duration,Due",
        "Ref,Rung,Cell,Load,Due",
    ],
)
def test_the_layout_is_found_under_other_headers(header):
    answer, asked = read_as_advised(
        f"{header}\n{ROWS}", **({"work_centre_column": "C"} if "Rung" in header else {})
    )
    assert (durations_by_id(answer), field_of(answer, "due")) == ({"A": [3, 2], "B": [2, 4]}, [6, 8])
    assert len(asked) == 2 * ("Rung" in header)


def test_columns_of_units_say_what_each_time_is_in():
    file = (
        "Auftrag;Material;Vorgang;Arbeitsplatz;Rüstzeit;Einheit;Bearbeitungszeit;Einheit;Eckendtermin\n"
        "1001;M-1;0020;DREH;30;MIN;1,5;H;05.03.2027\n1001;M-1;0010;SAEGE;10;MIN;20;MIN;05.03.2027\n"
        "1002;M-1;0010;Saege;10;MIN;0,5;STD;08.03.2027\n"
    )
    answer = read(file, **EIGHT_HOURS)
    assert (stages_of(answer), durations_by_id(answer)) == (
        ["SAEGE", "DREH"],
        {"1001": [30, 120], "1002": [40, 0]},
    )


def test_only_run_times_are_multiplied_by_the_quantity():
    file = "Order,Machine,Qty,Setup (min),Run (min/pc)\nA,Saw,10,5,2\nA,Weld,,5,3\n"
    assert durations_by_id(read(file)) == {"A": [25, 35]}
    whole_order = file.replace("/pc", "")
    assert "ignored_quantity" in warned(answer := read(whole_order))
    assert durations_by_id(answer) == {"A": [7, 8]}
    assert durations_by_id(read(whole_order, quantity_column="Qty")) == {"A": [25, 35]}


def test_times_that_may_be_totals_or_waits_are_asked_about():
    file = "Order,Machine,Setup,Run,Queue (h),Total time\nA,Saw,1,2,4,3\nA,Weld,1,3,4,4\n"
    with pytest.raises(InvalidRequest, match=r"'Queue \(h\)'.*'Total time'"):
        read(file)
    assert durations_by_id(read(file, ignore_unknown_columns="true")) == {"A": [3, 4]}
    assert durations_by_id(read(file, ignore_columns="C,D,E", time_columns="F")) == {"A": [3, 4]}


def test_an_order_may_be_named_once():
    rows = [
        ["Order", "Machine", "Hours", "Due"],
        ["A", "Saw", 3, 6],
        [None, "Weld", 2],
        ["B", "Saw", 2, 8],
        [None, "Weld", 4],
    ]
    for file in (workbook(rows), workbook(rows, ["A2:A3", "A4:A5", "D2:D3"])):
        answer = read(file)
        assert (durations_by_id(answer), field_of(answer, "due")) == ({"A": [3, 2], "B": [2, 4]}, [6, 8])


def test_due_times_that_differ_within_an_order_are_asked_about():
    answer, asked = read_as_advised("Order,Machine,Time,Due\nA,Saw,3,4\nA,Weld,2,6\n")
    assert (asked, field_of(answer, "due")) == (["differs_within_order"], [6])


def test_an_empty_run_time_is_pointed_out():
    assert "empty_duration" in warned(read("Order,Machine,Setup,Run\nA,Saw,1,\nA,Weld,1,3\n"))


def test_without_work_centres_the_steps_are_the_stages():
    answer = read("Order,Step,Time\nA,20,2\nA,10,3\nB,10,1\nB,20,4\n")
    assert (stages_of(answer), durations_by_id(answer)) == (["10", "20"], {"A": [3, 2], "B": [1, 4]})


def test_two_steps_in_a_row_at_one_stage_are_added():
    answer = read(HEADER + "A,1,Saw,3\nA,2,Saw,2\nA,3,Weld,1\n")
    assert (durations_by_id(answer), warned(answer)) == ({"A": [5, 1]}, ["added_operations"])


@pytest.mark.parametrize(
    ("rows", "code", "words"),
    [
        (
            "A,1,Saw,3\nA,2,Mill,1\nA,3,Weld,2\nB,1,Weld,2\nB,2,Saw,4\n",
            "not_a_flow_shop",
            "'A' goes.*but 'B' goes",
        ),
        ("A,1,X,1\nA,2,Y,1\nB,1,Y,1\nB,2,Z,1\nC,1,Z,1\nC,2,X,1\n", "not_a_flow_shop", "'A'.*'B'.*'C'"),
        ("A,1,Saw,3\nA,2,Weld,2\nA,3,Saw,2\n", "not_a_flow_shop", "'A' comes back to 'Saw'"),
        ("A,1,Saw,3\nA,1,Saw,3\nA,2,Weld,2\n", "repeated_step", "ignore_rows=3"),
        ("A,1,Saw,3\nA,2,Weld,soon\nA,3,Pack,1\n", "wrong_type", "Cell D3 .unit 'A'"),
        ("A,1,Saw,3\nA,2,Weld,-2\n", "out_of_range", "Cell D3"),
        ("A,1,Saw,3\nA,,Weld,2\n", "wrong_type", "Cell B3 is empty"),
        ("A,1,Saw,3\nA,2,Weld,2\nTotal,,,5\n", "ambiguous_row", "ignore_rows=4"),
    ],
)
def test_a_fault_in_the_operations_is_one_fault(rows, code, words):
    fault = fault_of(HEADER + rows)
    assert fault.code == code
    assert re.search(words, fault.message)


@pytest.mark.parametrize(
    "file",
    [
        "Order,Saw,Machine,Setup\nA,1,2,3\nB,1,2,3\n",
        "Task,Duration,Due\nA,2,5\nB,2,6\n",
        "Job,Setup,Run\nA,1,2\n\nB,1,2\n",
    ],
)
def test_a_table_of_units_with_such_words_is_not_taken_for_one(file):
    assert "work_centre" not in [column["role"] for column in read(file)["columns"]]


def test_the_limits_count_orders_and_not_rows():
    rows = "".join(f"U{unit},{step},S{step},1\n" for unit in range(40) for step in range(40))
    body = (HEADER + rows).encode()
    assert len(read_spreadsheet(body, ImportOptions(), Limits(units=40, stages=40))["problem"]["units"]) == 40
    with pytest.raises(InvalidRequest, match="40 units; the limit is 39"):
        read_spreadsheet(body, ImportOptions(), Limits(units=39))
