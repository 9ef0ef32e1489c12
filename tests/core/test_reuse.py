from dataclasses import dataclass

import polars as pl
import pytest

from sinkbook.core import reuse
from sinkbook.core.files import Folder
from sinkbook.core.findings import Findings, InputError
from sinkbook.core.language import Text
from sinkbook.core.reuse import Store, keeping, reusable

calls = []


@pytest.fixture(autouse=True)
def store(tmp_path):
    calls.clear()
    (tmp_path / "a.txt").write_text("1 2")
    with keeping(store := Store()):
        yield store


@reusable
def numbers(folder, name, findings, times=1):
    calls.append(name)
    text = folder.use(name).read_text() + (folder.use("more.txt").read_text() if folder.has("more.txt") else "")
    findings.add("error" if "-" in text else "warning", "read", Text("Read."), file=name)
    findings.cite_interpretation("gwp")
    return [int(word) * times for word in text.split()]


def read(root, name="a.txt", **more):
    folder, findings = Folder(root), Findings()
    return numbers(folder, name, findings, **more), list(folder.used), [one.code for one in findings], findings.readings


def test_a_reused_result_records_its_files_and_repeats_its_findings(tmp_path):
    assert read(tmp_path) == read(tmp_path) == ([1, 2], ["a.txt"], ["read"], {"gwp"})
    assert calls == ["a.txt"]


def test_a_file_is_known_by_its_bytes_and_not_by_its_place(tmp_path):
    read(tmp_path)
    (other := tmp_path / "other").mkdir()
    (other / "a.txt").write_text("1 2")
    assert read(other)[0] == [1, 2] and len(calls) == 1
    (other / "a.txt").write_text("1 3")
    assert read(other)[0] == [1, 3]


def test_a_file_that_appears_or_goes_is_noticed(tmp_path):
    read(tmp_path)
    (tmp_path / "more.txt").write_text(" 5")
    assert read(tmp_path)[:2] == ([1, 2, 5], ["a.txt", "more.txt"])
    (tmp_path / "a.txt").unlink()
    with pytest.raises(InputError, match="no such file"):
        read(tmp_path)


def test_arguments_that_only_compare_equal_are_told_apart(tmp_path):
    assert [type(read(tmp_path, times=times)[0][0]) for times in (1, 1.0)] == [int, float]


def test_a_caller_may_change_what_it_gets(tmp_path):
    read(tmp_path)[0].append(9)
    read(tmp_path)[0].append(9)
    assert read(tmp_path)[0] == [1, 2]


@dataclass
class Table:
    frame: pl.DataFrame


@reusable
def with_sum(table):
    calls.append(table)
    return table, table.frame["x"].sum()


def test_a_table_is_known_by_its_cells_and_a_result_refers_to_the_callers_own():
    tables = [Table(pl.DataFrame({"x": [1, last]})) for last in (2, 2, 3)]
    results = [with_sum(table) for table in tables]
    assert [total for _table, total in results] == [3, 3, 4] and len(calls) == 2
    assert all(result[0] is table for result, table in zip(results, tables, strict=True))


def test_a_file_that_is_saved_while_it_is_read_is_not_kept(tmp_path):
    @reusable
    def racing(folder):
        path = folder.use("a.txt")
        if not calls:
            path.write_text("7 7")
        calls.append(path)
        return path.read_text()

    assert racing(Folder(tmp_path)) == "7 7"
    (tmp_path / "a.txt").write_text("1 2")
    assert racing(Folder(tmp_path)) == "1 2"


@pytest.mark.parametrize("path_of", [lambda folder: folder.root / "a.txt", lambda folder: folder.locate("a.txt")])
def test_work_that_finds_a_file_in_another_way_is_not_kept(tmp_path, store, path_of):
    assert reusable(lambda folder: path_of(folder).read_text())(Folder(tmp_path)) == "1 2"
    assert store.size_bytes == 0


def test_work_that_changes_its_argument_is_not_kept():
    extend, lists = reusable(lambda listed: listed.append(1)), [[], []]
    extend(lists[0]), extend(lists[1])
    assert lists == [[1], [1]]


def test_errors_and_large_files_are_not_kept(tmp_path, store, monkeypatch):
    (tmp_path / "bad.txt").write_text("-1")
    read(tmp_path, "bad.txt")
    monkeypatch.setattr(reuse, "LARGEST_FILE_BYTES", 2)
    read(tmp_path)
    assert store.size_bytes == 0


def test_the_result_that_was_used_longest_ago_makes_room(tmp_path, store):
    for name in "b.txt", "c.txt":
        (tmp_path / name).write_text("1 2")
    read(tmp_path)
    store.most_bytes = 2 * store.size_bytes
    for name in "babca":
        read(tmp_path, f"{name}.txt")
    assert calls == ["a.txt", "b.txt", "c.txt", "a.txt"] and store.size_bytes == store.most_bytes
