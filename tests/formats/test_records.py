"""Vote records, surveys and workbooks: right under their options, and never silently wrong."""

import csv
import datetime
import json
import re
import shlex
import zipfile

import numpy as np
import openpyxl
import pytest
from studies import configured
from typer.testing import CliRunner

from pjrplus import InputError, threshold
from pjrplus.cli import app
from pjrplus.election import support_of
from pjrplus.formats import read_file
from pjrplus.formats.options import OPTIONS
from pjrplus.study.design.grid import study_work

NAMES = ["Ash", "Birch", "Cedar", "Elm", "Fir", "Gum", "Hazel", "Ivy Lane", "Juniper", "Łąka"]
ADVICE = re.compile(r"give (--[a-z-]+ (?!\().+?) \(\w+=[\w=, ]*\)")


def ballots_in(election, numbered=NAMES):
    """One for each voter, by the candidates' own names."""

    def name(label):
        return (
            numbered[int(label) - 1]
            if label.isdigit()
            else re.split(r"\[|\W\W", label.rstrip("]"))[-1]
        )

    ballots = (sorted(map(name, election.ballot(row))) for row in range(election.num_ballots))
    weighted = zip(ballots, election.weights.tolist(), strict=True)
    return sorted(ballot for ballot, weight in weighted for _ in range(weight))


def shown(path, *flags):
    """The file as the command reads it, or None; and the command's error or notes."""
    read = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            "pjrplus.cli.reading.read_file",
            lambda *a, **o: read.append(read_file(*a, **o)) or read[0],
        )
        result = CliRunner().invoke(app, ["show", str(path), "--json", *flags])
    assert result.exit_code in (0, 2), result.stderr
    return (
        (read[0], " ".join(json.loads(result.stdout)["notes"])) if read else (None, result.stderr)
    )


def advice_leads_to(expected, path, *flags, numbered=NAMES):
    """Whether the ballots are right, or become so by typing what the command advises."""
    file, said = shown(path, *flags)
    if file and ballots_in(file, numbered) == expected:
        return True
    steps = (shlex.split(text) for text in ADVICE.findall(said) if text not in shlex.join(flags))
    return any(advice_leads_to(expected, path, *flags, *step, numbered=numbered) for step in steps)


def is_helped(expected, path, right_options, numbered=NAMES):
    """Advice leads to the ballots. Where there is none, a right option is named instead."""
    said = shown(path)[1]
    if advice_leads_to(expected, path, numbered=numbered):
        return True
    named = {name for name in OPTIONS if f"({name}=)" in said}
    if "where" in right_options and "choices_column" in named:
        return advice_leads_to(expected, path, "--choices-column", "choices")
    return not ADVICE.search(said) and bool(named & {*right_options})


def test_the_records(data):
    folder = data / "records"
    clean = ballots_in(read_file(folder / "clean.csv"))
    for name, options in json.loads((folder / "options.json").read_text()).items():
        if options is None:
            assert re.search("never computed|merged range|an error", shown(folder / name)[1]), name
        else:
            assert ballots_in(read_file(folder / name, **options)) == clean, name
            assert is_helped(clean, folder / name, options), name


def test_a_repeated_flag_adds_up(data):
    flags = [
        "--approve",
        "yes",
        "--approve",
        "maybe",
        "--columns",
        "Ash,Birch",
        "--columns",
        "Cedar",
    ]
    election = shown(data / "records/repeated_flag.csv", *flags)[0]
    assert election.to_matrix().sum(axis=0).tolist() == [3, 3, 3]


def undervotes(rng, names, ballots):
    word, race = rng.choice(["undervote", "UNDER", "(none)"]), rng.choice(["Council", "Seat no."])
    columns = {
        f"{race} {at + 1}": [[*own, *[word] * 20][at] for own in ballots]
        for at in range(len(names) + 1)
    }
    return columns, {"layout": "slots", "columns": f"{race} *", "missing": word}


def not_shown(rng, names, ballots):
    code = rng.choice(["N/A", "-99", "Not asked"])
    columns = {f"Q [{n}]": [["No", "Yes"][n in own] for own in ballots] + [code] * 3 for n in names}
    return columns, {"approve": "Yes", "missing": code, "unanswered": "skip"}


def previews(rng, names, ballots):
    status, good = rng.choice(["Status", "Type"]), rng.choice(["Live", "IP Address"])
    columns = {"choices": [*map(";".join, ballots), names[0], names[1]]}
    return columns | {status: [good] * len(ballots) + ["Spam", "Survey Preview"]}, {
        "where": {status: good}
    }


def voting_power(rng, names, ballots):
    distinct, weight = sorted(set(map(tuple, ballots))), rng.choice(["voting_power", "tokens"])
    columns = {
        f"choice.{at + 1}": [
            [*(names.index(n) + 1 for n in own), *[""] * 20][at] for own in distinct
        ]
        for at in range(len(names))
    }
    columns[weight] = [ballots.count(list(own)) for own in distinct]
    return columns, {"layout": "slots", "columns": "choice.*", "weight_column": weight}


def races_joined(rng, names, ballots):
    glue = rng.choice(["!!", "::", "||", "->"])
    columns = {f"Board{glue}{n}": [int(n in own) for own in ballots] for n in names}
    columns |= {
        f"Audit{glue}{n}": rng.integers(2, size=len(ballots)).tolist() for n in ("Pat", "Sam")
    }
    return columns, {"columns": f"Board{glue}*"}


def random_ballots(rng):
    names = rng.permutation(NAMES)[: rng.integers(4, 9)].tolist()
    ballots = [
        [n for n in names if rng.random() < 0.4] or names[:1] for _ in range(rng.integers(12, 60))
    ]
    return names, [*ballots, names, names[:2], names[:2], names[:2]]


def save(path, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    return path


@pytest.mark.parametrize("write", [undervotes, not_shown, previews, voting_power, races_joined])
def test_other_names_sizes_and_orders(write, tmp_path):
    rng = np.random.default_rng(1)
    for _ in range(12):
        names, ballots = random_ballots(rng)
        columns, options = write(rng, names, ballots)
        count, expected = len(next(iter(columns.values()))), sorted(map(sorted, ballots))
        columns["Response ID"] = [f"r{at}" for at in range(count)]
        header = rng.permutation(list(columns)).tolist()
        rows = [[columns[name][at] for name in header] for at in rng.permutation(count)]
        path = save(tmp_path / "a.csv", [header, *rows])
        assert ballots_in(read_file(path, **options), names) == expected
        assert is_helped(expected, path, options, names), (shown(path)[1], header)


@pytest.mark.parametrize("party", ["", "DEM"])
def test_headings_above_and_below_the_header(party, tmp_path):
    rng = np.random.default_rng(2)
    for _ in range(6):
        names, ballots = random_ballots(rng)
        rows = [["Town", "5.1"], ["", "", *["Council"] * len(names)], ["", "", *names]]
        rows.append(["Record", "Batch", *[party] * len(names)])
        rows += [[at + 1, 7, *(int(n in own) for n in names)] for at, own in enumerate(ballots)]
        path = save(tmp_path / "a.csv", [*rows, [99, 8, *[""] * len(names)]])
        file = read_file(path, header_line=3, data_line=5, columns="Council", unanswered="skip")
        assert ballots_in(file) == sorted(map(sorted, ballots))
        assert (file.origin.rows_left_out[4], file.origin.columns_left_out) == (
            "heading",
            ("Record", "Batch"),
        )
        assert is_helped(ballots_in(file), path, ["data_line"])
        assert "line 4" in shown(path, "--header-line", "3", "--columns", ",".join(names))[1]


@pytest.mark.parametrize(
    ("text", "flags", "ballots"),
    [
        ("id,a,b\n1,x,\n2,,\n3,,x\n", "", [["a"], ["b"]]),
        ("id,a,b\n1,ok,no\n2,-9,-9\n3,no,ok\n", "--approve ok", [["a"], ["b"]]),
        ("id,c 1,c 2\n1,a,b\n2,--,--\n", "--layout slots", [[], ["a", "b"]]),
        ("id,vote,shares\n1,a,2\n2,b,1\n", "", [["a"], ["a"], ["b"]]),
        ("vote,Finished\na,True\nb,False\n", "--choices-column vote", [["a"]]),
        (
            "who,a,b\n,9:00,2:00\nx,OK,no\ny,no,OK\n",
            "--approve OK --voter-column who",
            [["a"], ["b"]],
        ),
        ("s,a,b\nLive,1,0\nLive.,0,1\nTest,1,1\n", "--where s=Live", [["a"], ["b"]]),
        ("voter,item\n1,a\n2,\n", "--layout long", [["a"]]),
    ],
)
def test_each_further_advice_gives_the_right_ballots(text, flags, ballots, tmp_path):
    (path := tmp_path / "a.csv").write_text(text)
    (advised,) = ADVICE.findall(shown(path, *flags.split())[1])
    assert ballots_in(shown(path, *flags.split(), *shlex.split(advised))[0]) == ballots


def test_rows_with_no_answer_count_unless_they_are_skipped(tmp_path):
    path = save(tmp_path / "a.csv", [["a", "b"], [1, 0], ["?", "?"], [0, 0], ["?", "?"]])
    kept = read_file(path, missing="?")
    assert kept.n == 4 and re.match("2 of the voters .*unanswered", kept.origin.notes[0])
    assert read_file(path, missing="?", unanswered="keep").origin.notes == []
    assert read_file(path, missing="?", unanswered="skip").n == 2


def test_a_contest_that_is_left_out_is_named(data):
    notes = read_file(data / "records/races_joined.csv", columns="Board!!*").origin.notes
    assert notes == ["these columns are not used: Audit!!Pat, Audit!!Sam"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--where s", "takes COLUMN=VALUE"),
        ("--where t=1", "unknown column 't'"),
        ("--where s=z", "never holds 'z'; it holds 'x', 'y'"),
        ("--data-line 1", "must lie below the header"),
        (f"--header-line {10**30}", "holds no header"),
        ("--header-line -500", "holds no header"),
        ("--data-line 9", "no ballots below the header"),
        ("--eligible-only", "unknown option"),
    ],
)
def test_a_wrong_option_is_named(flags, message, tmp_path):
    path = save(tmp_path / "a.csv", [["s", "a", "b"], ["x", 1, 0], ["y", 0, 1]])
    assert message in shown(path, *flags.split())[1]
    assert shown(path, "--where", "s=x", "--where", "S=x,Y")[0].n == 1


def test_each_option_is_part_of_a_studys_key(tmp_path):
    path = str(save(tmp_path / "a.csv", [["a", "b"], [1, 0]]))
    options = {
        "missing": "?",
        "unanswered": "skip",
        "where": {"a": [1, True]},
        "data_line": 2,
        "eligible_only": True,
    }
    files = [{"path": path}, *({"path": path, name: value} for name, value in options.items())]
    assert len(study_work(configured(models=[], files=files))) == 6


def test_projects_that_could_not_be_funded_and_weighted_votes(tmp_path):
    text = (
        "META\nkey;value\nbudget;10\nvote_type;approval\nmin_project_score_threshold;2\nPROJECTS\n"
    )
    text += "project_id;cost;selected\na;10;1\nb;1;0\nc;999999999;0\nd;5;0\n"
    text += "VOTES\nvoter_id;vote;weight\n"
    (path := tmp_path / "a.pb").write_text(text + "1;a;3\n2;b;1\n3;c,d;2.5\n")
    whole, eligible = (read_file(path, costs=True, eligible_only=only) for only in (False, True))
    assert (
        "projects b, c could not be funded" in whole.origin.notes[1]
        and "--eligible-only" in whole.origin.notes[1]
    )
    assert (eligible.candidates, eligible.weights.tolist(), eligible.scale) == (
        ("a", "d"),
        [6, 2, 5],
        2,
    )
    taus = [threshold(file, file.origin.funded).value * 13 for file in (whole, eligible)]
    assert taus == [20, 10]
    path.write_text(text + "1;a;\n")
    with pytest.raises(InputError, match="line 14: the weight"):
        read_file(path)


def test_a_workbooks_dates_merged_ranges_and_tabs(tmp_path):
    book, day, path = openpyxl.Workbook(), datetime.datetime(2024, 1, 2), tmp_path / "a.xlsx"
    book.active.sheet_state, sheet = "hidden", book.create_sheet("Votes")
    for row in (["Timestamp", "choices"], [day, "a"], [day, None], [day, day]):
        sheet.append(row)
    sheet.merge_cells("B2:B3")
    book.active = 1
    book.save(path)
    assert "line 4: B4 holds a date" in shown(path, "--sheet", "1")[1]
    assert advice_leads_to([[], ["a"], ["a"]], path)
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, part in parts.items():
            strict = b"http://purl.oclc.org/ooxml/officeDocument/relationships"
            archive.writestr(
                name,
                part.replace(
                    b"http://schemas.openxmlformats.org/officeDocument/2006/relationships", strict
                ),
            )
    assert "Strict Open XML" in shown(path)[1]


def support_in(tmp_path, text, **options):
    (tmp_path / "a.csv").write_text(text.replace(" / ", "\n") + "\n", "utf-8")
    election = read_file(tmp_path / "a.csv", **options)
    return dict(zip(election.candidates, support_of(election), strict=True))


LONG = "voter,item,vote / 1,A,yes / 1,B,no / 2,B,yes / 3,A,no / 4,A,spoilt"
AS_LONG = {"candidate_column": "item", "value_column": "vote"}


@pytest.mark.parametrize(
    ("text", "options", "support"),
    [
        (LONG, AS_LONG | {"where": {"vote": ["yes", "no"]}}, {"A": 1, "B": 1}),
        (LONG, AS_LONG | {"where": {"item": "A"}, "approve": "yes"}, {"A": 1}),
        ("w,A / 1,1 / 2,1 / 3,1", {"weight_column": "w", "where": {"w": [2, 3]}}, {"A": 5}),
        ("weight,A / 1,1 / 2,1 / 3,1", {"where": {"weight": [2, 3]}}, {"A": 5}),
        ("id,p / 1,A / 2,B", {"choices_column": "p", "where": {"p": "A"}}, {"A": 1}),
        ("done,A,B / 1,1,0 / 1.0,1,1 / 0,1,1", {"where": {"done": 1}}, {"A": 2, "B": 1}),
        ("A,B / 4.0e+00,\uff14 / 3,4.5e+00", {"approve": 4}, {"A": 1, "B": 1}),
        ("c1,c2 / a,\u221299 / b,a", {"layout": "slots", "missing": -99}, {"a": 2, "b": 1}),
        ("A,B / 4,4.0 / 3,2.0", {"approve": 4}, {"A": 1, "B": 1}),
        (
            "id,c1,c2 / 1,11,12.0 / 2,12,-99.0 / 3,13,",
            {"layout": "slots", "missing": -99},
            {"11": 1, "12": 2, "13": 1},
        ),
        (
            "id,c1,c2 / 1,3,3.0 / 2,3,",
            {"layout": "slots", "candidates": ["3", "3.0"]},
            {"3": 2, "3.0": 1},
        ),
        ("id,A,B,weight / 1,1,0,99 / 2,0,1,1 / 3,99,99,2", {"missing": 99}, {"A": 99, "B": 1}),
        ("voter,item,vote / 99,A,1 / 2,A,99 / 2,B,1", AS_LONG | {"missing": 99}, {"A": 1, "B": 1}),
    ],
)
def test_an_option_changes_only_the_cells_that_it_means(text, options, support, tmp_path):
    assert support_in(tmp_path, text, **options) == support


def test_a_missing_value_that_no_cell_holds_is_noted(tmp_path):
    (path := tmp_path / "a.csv").write_text("c1,c2\na,(99)\nb,a\n")
    notes = [read_file(path, layout="slots", missing=code).origin.notes for code in (-99, "(99)")]
    assert notes == [["no cell holds '-99' of --missing (missing=)"], []]


def test_a_filter_on_the_voters_still_finds_one_who_voted_twice(tmp_path):
    with pytest.raises(InputError, match="voter '1' is also on line 2"):
        support_in(tmp_path, "id,A,B / 1,1,0 / 1,0,1 / 2,1,1", where={"id": 1})


def test_the_decimal_mark_leaves_a_workbooks_numbers_alone(tmp_path):
    book = openpyxl.Workbook()
    for row in (["A", "weight"], [1, 1.125], [1, "2,500"], [1, 0.5]):
        book.active.append(row)
    book.save(path := tmp_path / "a.xlsx")
    election = read_file(path, decimal=",")
    assert (election.weights.tolist(), election.scale) == ([9, 20, 4], 8)
