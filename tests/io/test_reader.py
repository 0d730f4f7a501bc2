import bz2
import gzip
import lzma
import warnings
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from sinkhorn_detector import Note
from sinkhorn_detector.encoding.cells import Roles
from sinkhorn_detector.encoding.learning import from_table
from sinkhorn_detector.encoding.parser import Parser
from sinkhorn_detector.inputs.table_files import file_cells
from sinkhorn_detector.reading import Options

CLEAN = """size,mass,côté,group
1.5,1200.25,gauche,ill
-2.125,,droit,well
3,980.5,gauche,ill
0.25,1.234,côte,well
"""
ROWS = [
    [1.5, 1200.25, 0, 0, 1],
    [-2.125, np.nan, 0, 1, 0],
    [3, 980.5, 0, 0, 1],
    [0.25, 1.234, 1, 0, 0],
]
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
FORMS = {
    "clean": CLEAN.encode(),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-le"),
    "windows": EUROPEAN.replace("\n", "\r\n").encode("cp1252"),
    "thousands": EUROPEAN.replace("1200", "1.200").encode(),
    "quoted thousands": CLEAN.replace("1200.25", '"1,200.25"').encode(),
    "declared delimiter": ("sep=;\n" + EUROPEAN).encode(),
    "title": ("Trial 7, spring\n\n" + CLEAN).encode(),
    "padded title": ("Trial 7;;;\n;;;\n" + EUROPEAN).encode(),
    "empty rows": CLEAN.replace("ill\n", "ill\n\n,,,\n").encode(),
    "spaces and case": CLEAN.replace("group", " GROUP ")
    .replace("gauche,ill", "Gauche , ILL", 1)
    .encode(),
    "padded with NULs": CLEAN.replace("droit", "droit\0\0").encode(),
    "trailing delimiter": CLEAN.replace("\n", ",\n").encode(),
    **{
        word: CLEAN.replace(",,", f",{word},").encode()
        for word in ("NA", "n/a", "NaN", "?", "null", "-")
    },
}


def read_labelled(paths, roles, options=None):
    cells = file_cells(paths, roles, options)
    with warnings.catch_warnings(record=True) as remarks:
        warnings.simplefilter("always")
        encoder, data = from_table(cells, roles)
    notes = [str(remark.message) for remark in remarks if remark.category is Note]
    facts = {"classes": cells.classes.names, "schema": encoder.schema, "notes": notes}
    return SimpleNamespace(**data._asdict(), **facts)


def read(tmp_path, content, label="group", options=None, **roles):
    path = tmp_path / "data.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_labelled([str(path)], Roles(label, **roles), options)


def assert_clean(data):
    np.testing.assert_array_equal(data.rows, ROWS)
    assert data.labels.tolist() == [0, 1, 0, 1]
    assert [name.lower() for name in data.classes] == ["ill", "well"]
    assert data.notes[-1:] == ["filled 1 missing cell(s) from the training data, in 'mass'"]


@pytest.mark.filterwarnings("ignore:.*Windows-1252")
@pytest.mark.parametrize("form", FORMS)
def test_text_as_people_save_it(form, tmp_path):
    assert_clean(read(tmp_path, FORMS[form]))


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, bytes])
def test_compression_is_known_by_content_and_its_damage_is_named(pack, tmp_path):
    path = tmp_path / "data.csv.gz"
    path.write_bytes(pack(CLEAN.encode()))
    assert_clean(read_labelled([str(path)], Roles("group")))
    if pack is not bytes:
        packed = pack(CLEAN.encode())
        for damaged in (packed[:-12], packed[:20] + packed[:19:-1]):
            with pytest.raises(ValueError, match="damaged or cut off"):
                read(tmp_path, damaged)


@pytest.mark.filterwarnings("ignore:.*Windows-1252")
@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
@pytest.mark.parametrize("block", range(8, 14))
def test_a_late_accent_is_read_wherever_a_block_ends(block, encoding, tmp_path, monkeypatch):
    monkeypatch.setattr("sinkhorn_detector.io.tables.text.BLOCK_BYTES", 4 * block)
    text = "size,group\n" + "1,ill\n2,ill\n" * 3 + "3,guéri\n4,guéri\n"
    assert read(tmp_path, text.encode(encoding)).classes == ["guéri", "ill"]


def test_an_arff_file_as_weka_takes_it(tmp_path):
    header = "@RELATION my data\n@attribute\tsize\treal [0, 9]\n@attribute group\t{ill,\twell}\n"
    data = read(tmp_path, header + "@data\n1.5\till\n2,\twell,\n4,ill\n")
    assert (data.rows.ravel().tolist(), data.labels.tolist()) == ([1.5, 2, 4], [0, 1, 0])


def test_workbooks_and_parquet(tmp_path):
    (tmp_path / "clean.csv").write_text(CLEAN, encoding="utf-8")
    frame = pd.read_csv(tmp_path / "clean.csv")
    frame.to_parquet(tmp_path / "data.parquet")
    with pd.ExcelWriter(tmp_path / "data.xlsx") as book:
        pd.DataFrame({"Read me": ["first"]}).to_excel(book, sheet_name="Notes")
        frame.to_excel(book, sheet_name="Data", index=False, startrow=2)
        book.sheets["Data"]["A1"] = "A title"
    for name in ("data.parquet", "data.xlsx"):
        assert_clean(read_labelled([str(tmp_path / name)], Roles("group")))
    with pytest.raises(ValueError, match="'Notes', 'Data'; choose one with --sheet"):
        read_labelled([str(tmp_path / "data.xlsx")] * 2, Roles())


def test_arrays(tmp_path, random):
    rows = random.normal(size=(6, 2))
    np.savez(tmp_path / "both.npz", X=rows, y=[2, 2, 2, 10, 10, 10])
    np.save(tmp_path / "a.npy", rows[:3])
    np.save(tmp_path / "b.npy", rows[3:])
    joined = read_labelled([str(tmp_path / "both.npz")], Roles("y"))
    apart = read_labelled([str(tmp_path / "a.npy"), str(tmp_path / "b.npy")], Roles())
    assert (joined.classes, apart.classes) == (["2", "10"], ["a", "b"])
    assert (joined.rows == rows).all()
    assert (apart.rows == rows).all()
    np.save(tmp_path / "a.npy", np.array([{}, {}]))
    with pytest.raises(ValueError, match="Python objects"):
        read_labelled([str(tmp_path / "a.npy")], Roles("x"))


def test_id_like_columns_are_reported(tmp_path, random):
    frame = pd.DataFrame(
        {
            "PatientID": random.choice(10**6, 30),
            "code": [f"S-{i}" for i in range(30)],
            "visit": pd.date_range("2024-01-01", periods=30),
            "acid": random.integers(0, 99, 30),
            "group": [0, 1] * 15,
        }
    )
    data = read(tmp_path, frame.to_csv())
    assert [column.name for column in data.schema.columns] == ["acid"]
    assert "'(column 1)', 'PatientID', 'code': id-like" in data.notes[0]
    assert len(read(tmp_path, frame.to_csv(), keep=["patientid"]).schema.columns) == 2


def test_choosing_classes(tmp_path):
    three = CLEAN + "1,2,droit,other\n1,2,droit,\n"
    data = read(tmp_path, three, classes=["ill", "WELL"], null="well")
    assert (data.classes, data.labels.tolist()) == (["well", "ill"], [1, 0, 1, 0])
    assert data.notes[:2] == [
        "skipped 1 row(s) without a label",
        "skipped 1 row(s) of other classes",
    ]


def test_ambiguous_numbers_need_the_option(tmp_path):
    text = 'x,group\n"1,250",a\n"2,500",b\n'
    with pytest.raises(ValueError, match=r"row 2, column 'x': '1,250' could be.*decimal"):
        read(tmp_path, text)
    assert read(tmp_path, text, options=Options(decimal=".")).rows.tolist() == [[1250], [2500]]
    assert read(tmp_path, text, options=Options(decimal=",")).rows.tolist() == [[1.25], [2.5]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("well", "ill"), "column 'group': it holds only one class"),
        (CLEAN + "1,2,droit,wel\n", r"3 classes.*'wel' first in row 6.*--classes"),
        (CLEAN.replace("980.5", "inf"), "row 4, column 'mass': infinity"),
        (CLEAN.replace("980.5", "heavy"), "row 4, column 'mass': 'heavy' is not a number"),
        (CLEAN.replace("980.5", "9_80"), "row 4, column 'mass': '9_80' is not a number"),
        (CLEAN.replace("group", "grp"), "no column 'group'; its columns are 'size'"),
        (CLEAN.replace("mass", "Size"), "two columns are called"),
        (CLEAN + "1,2", "row 6 has 2 cells but the header has 4"),
        (CLEAN + "1,2,droit,ill,5\n", "row 6 has 5 cells"),
        (CLEAN.replace("980.5", '"980.5'), "row 4"),
        (CLEAN.encode() + b"1,2,dr\xe9it,ill\n", "row 6 is not UTF-8"),
        ("1,2,3\n4,5,6\n", "--no-header"),
        ("", "empty"),
        ("a,group\n", "no rows"),
        (b"PK\x03\x04 and no more", "damaged or cut off"),
        (b"PAR1 and no more", "damaged or cut off"),
    ],
)
def test_faults_name_the_file_the_place_and_the_cure(content, message, tmp_path):
    with pytest.raises(ValueError, match=message) as caught:
        read(tmp_path, content)
    assert "data.csv" in str(caught.value)
    assert "\n" not in str(caught.value)


def test_limits_refuse_before_parsing(tmp_path, monkeypatch):
    monkeypatch.setattr(Parser, "block", None)
    with pytest.raises(ValueError, match="over the limit of 2,000,000 rows"):
        read(tmp_path, "x,group\n" + "1,a\n" * 2_000_001)
    with pytest.raises(ValueError, match="100,001 columns are over the limit"):
        read(tmp_path, "group" + ",x" * 100_000 + "\n" + "1," * 100_000 + "1\n")


def test_a_class_given_as_the_label_column_does_not_make_a_header(tmp_path):
    with pytest.raises(ValueError, match="no column 'ill'"):
        read(tmp_path, CLEAN, label="ill")


def test_a_title_is_found_without_a_label_to_look_for(tmp_path):
    for name in "ab":
        (tmp_path / name).write_text("Trial 7, spring\nx,y,z\n1,2,3\n4,5,7\n9,1,1\n")
    data = read_labelled([str(tmp_path / name) for name in "ab"], Roles())
    assert ([column.name for column in data.schema.columns], len(data.rows)) == (["x", "y", "z"], 6)
